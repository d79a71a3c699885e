// What binding.c needs of passes.c. Addresses are offsets into the WebAssembly memory.
#include <stdint.h>

// The imports of ../assembly/native.ts, with their arguments in order. A float comes as its bits.
typedef void Kernel(uint8_t *memory, const uint32_t *arguments);

typedef struct {
  const char *instructions;
  Kernel *kernels[3];
} Passes;

enum { PASS, MULTIPLY, ITERATE };
enum { ARGUMENTS = 8, MOMENTUM_ARGUMENT = 6 };

extern const Passes avx512, avx2, neon;
