// Serves calls of the passes outside Node, for sanitizers and for other processors. A request is
// the size of the memory, the number of its parts, each one's address and size, the kernel, its
// arguments and the memory. The answer is the memory after the call.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "passes.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, size) (void)(address)
#define ASAN_UNPOISON_MEMORY_REGION(address, size) (void)(address)
#endif

static void take(void *to, size_t bytes) {
  if (fread(to, 1, bytes, stdin) != bytes) exit(2);
}

static uint32_t word(void) {
  uint32_t value;
  take(&value, 4);
  return value;
}

int main(int count, char **words) {
#ifdef __aarch64__
  const Passes *passes = &neon;
#else
  const Passes *passes = strcmp(words[1], "avx512") ? &avx2 : &avx512;
#endif
  if (!freopen(words[2], "rb", stdin) || !freopen(words[3], "wb", stdout)) return 2;
  for (uint32_t size; fread(&size, 4, 1, stdin); fflush(stdout)) {
    const uint32_t parts = word();
    uint32_t places[parts][2], arguments[ARGUMENTS];
    take(places, sizeof places);
    const uint32_t kernel = word();
    take(arguments, sizeof arguments);
    uint8_t *memory = aligned_alloc(64, size);
    take(memory, size);
    ASAN_POISON_MEMORY_REGION(memory, size);
    for (uint32_t i = 0; i < parts; i++)
      ASAN_UNPOISON_MEMORY_REGION(memory + places[i][0], places[i][1]);
    passes->kernels[kernel](memory, arguments);
    ASAN_UNPOISON_MEMORY_REGION(memory, size);
    fwrite(memory, 1, size, stdout);
    free(memory);
  }
}
