/* WebAssembly lacks this. */
int ioctl(int descriptor, unsigned long request, ...);
