# qscm compile --library examples/c/sums.qscm && cc -shared -fPIC sums.c -o sums.so
# python3 examples/c/use-sums.py

import ctypes

sums = ctypes.CDLL("./sums.so")
sums.sums_checksum_of.restype = ctypes.c_int64
sums.sums_label.restype = sums.sums_error.restype = ctypes.c_char_p

print(sums.sums_checksum_of(b"Wikipedia"))
if sums.sums_label(b"") is None:
    print(sums.sums_error().decode())
print(sums.sums_label(b"qscm").decode())
