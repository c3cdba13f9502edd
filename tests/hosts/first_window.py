"""Opens a window for the first time while automation plays, then removes the last instance."""

import ctypes
import gc
import threading

import numpy as np
from daw import Daw, visit_editor

SAMPLES = 48_000 * 120
# DawDreamer asks after the window manager's frame once that is gone, and Xlib would exit.
FORGIVE = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)(lambda *_: 0)
ctypes.CDLL("libX11.so.6").XSetErrorHandler(FORGIVE)

automated, other = Daw(block=64).set(Mode=1, Waveform=2 / 6, Algorithm=1 / 3, Unison=1), Daw()
lane = 0.55 + 0.05 * np.sin(np.arange(SAMPLES, dtype=np.float32) / 5000)
automated.plugin.set_automation(automated.index("Frequency"), lane)
# This host starts a render off the main thread only while some window turns its message loop.
render = threading.Timer(1, automated.engine.render, [SAMPLES / 48_000])
render.start()
visit_editor(other, "sleep 1.5")
assert render.is_alive()
visit_editor(automated, "sleep 0.5")
render.join()
assert automated.engine.get_audio()[0, -1000:].any()
del automated, other, render
gc.collect()
print("survived")
