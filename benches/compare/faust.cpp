// Faust's voices, mixed to stereo. `compiled.py` writes voices.h, and gives the arguments.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <memory>
#include <string>
#include <vector>

#include <faust/dsp/dsp.h>
#include <faust/gui/MapUI.h>
#include <faust/gui/meta.h>

// The time since the keys were struck, for what a voice works out once a block.
static float seconds = 0;

#include "voices.h"

constexpr int RATE = 48000, BLOCK = 256, STRETCH = 8192, ROUNDS = 53;

using Voices = std::vector<std::unique_ptr<dsp>>;

static void play(Voices& voices, std::vector<float>& left, std::vector<float>& right) {
    alignas(64) float waves[2][BLOCK];
    float* outputs[] = {waves[0], waves[1]};
    for (size_t start = 0; start < left.size(); start += BLOCK) {
        std::fill_n(&left[start], BLOCK, 0.0f);
        std::fill_n(&right[start], BLOCK, 0.0f);
        for (auto& voice : voices) {
            voice->compute(BLOCK, nullptr, outputs);
            const float* last = outputs[voice->getNumOutputs() - 1];
            for (int n = 0; n < BLOCK; n++) {
                left[start + n] += waves[0][n];
                right[start + n] += last[n];
            }
        }
        seconds += float(BLOCK) / RATE;
    }
}

int main(int count, char** args) {
    Voices voices;
    for (int index = 3; index < count; index++) {
        MapUI controls;
        voices.emplace_back(voice(args[2]));
        voices.back()->init(RATE);
        voices.back()->buildUserInterface(&controls);
        controls.setParamValue("hz", 440 * std::exp2((std::stod(args[index]) - 69) / 12));
        controls.setParamValue("gate", 1);
    }
    bool timed = std::string(args[1]) == "time";
    std::vector<float> left(timed ? STRETCH : 2 * RATE), right(left.size());
    for (int round = 0; round < (timed ? ROUNDS : 1); round++) {
        auto start = std::chrono::steady_clock::now();
        play(voices, left, right);
        std::chrono::duration<double, std::nano> taken = std::chrono::steady_clock::now() - start;
        if (timed) std::printf("%f\n", taken.count() / STRETCH);
    }
    if (!timed) std::fwrite(left.data(), sizeof(float), left.size(), stdout);
    // This also keeps the compiler from dropping the right side.
    return right == std::vector<float>(right.size());
}
