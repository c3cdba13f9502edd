name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    # Debian 12, whose Ardour 7 and Python 3.11 the host tests are written for.
    container:
      image: rust:1.95-bookworm
      # The tests start servers, and only an init process clears away the ones that have ended.
      options: --init
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v6
      - run: rustup target add aarch64-apple-darwin x86_64-pc-windows-gnu
      - run: bash .ci/run

  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The plugins load wherever glibc is at least as new as this container's, which is 2.35.
          - os: ubuntu-latest
            container: ubuntu:22.04
            choice: --native
          - os: windows-latest
            choice: --native
          - os: macos-latest
            choice: --universal
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 120
    env:
      RUSTUP_TOOLCHAIN: stable
    steps:
      - name: Give the container its compilers and headers
        if: matrix.container
        env:
          DEBIAN_FRONTEND: noninteractive
        run: |
          apt-get update
          apt-get install -y --no-install-recommends build-essential ca-certificates curl git \
            libasound2-dev libjack-jackd2-dev pkg-config
          curl --proto '=https' --fail --retry 3 --output /tmp/rustup.sh https://sh.rustup.rs
          sh /tmp/rustup.sh -y --default-toolchain none --no-modify-path
          echo "$HOME/.cargo/bin" >>"$GITHUB_PATH"
      - uses: actions/checkout@v6
      - run: rustup toolchain install stable --profile minimal --no-self-update
      - if: runner.os == 'macOS'
        run: rustup target add x86_64-apple-darwin aarch64-apple-darwin
      - run: cargo xtask package ${{ matrix.choice }} --features standalone
      - uses: actions/upload-artifact@v7
        with:
          name: sinewright-${{ runner.os }}
          path: target/dist/sinewright-*
          if-no-files-found: error
      # The tests come last, so that a failure stops the release but still leaves an archive to try.
      - run: cargo test --workspace --locked --no-fail-fast

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [check, package]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
