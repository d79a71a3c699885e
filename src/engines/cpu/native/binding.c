// Offers passes.c to the WebAssembly kernels through Node-API. ../addon.ts loads it.
#define NAPI_VERSION 8
#include <node_api.h>
#include <stdlib.h>
#include <string.h>

#include "passes.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

typedef struct {
  Kernel *kernel;
  uint8_t *memory;
  int takes_float;
} Bound;

// Those that this processor has, the fastest first.
static size_t find_passes(const Passes *found[2]) {
  size_t count = 0;
#ifdef __aarch64__
  found[count++] = &neon;
#else
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl"))
    found[count++] = &avx512;
  if (__builtin_cpu_supports("avx2")) found[count++] = &avx2;
#endif
  return count;
}

static napi_value call(napi_env env, napi_callback_info info) {
  size_t count = ARGUMENTS;
  napi_value given[ARGUMENTS];
  uint32_t arguments[ARGUMENTS] = {0};
  Bound *bound;
  napi_get_cb_info(env, info, &count, given, NULL, (void **)&bound);
  for (size_t i = 0; i < ARGUMENTS; i++) napi_get_value_uint32(env, given[i], arguments + i);
  if (bound->takes_float) {
    double wide = 0;
    napi_get_value_double(env, given[MOMENTUM_ARGUMENT], &wide);
    float narrow = (float)wide;
    memcpy(arguments + MOMENTUM_ARGUMENT, &narrow, 4);
  }
  bound->kernel(bound->memory, arguments);
  return NULL;
}

static void release(napi_env env, void *bound, void *hint) { free(bound); }

// Large pages are quicker to touch for the first time, and to gather rows from.
static void ask_for_large_pages(uint8_t *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (bytes >= 1 << 22) madvise(memory, bytes & ~(size_t)0xffff, MADV_HUGEPAGE);
#endif
}

// bind(bytes, instructions) gives the imports. The instance that calls them keeps the memory alive.
static napi_value bind(napi_env env, napi_callback_info info) {
  size_t count = 2, bytes = 0;
  napi_value given[2], imports, value;
  char name[16] = "";
  void *memory = NULL;
  napi_get_cb_info(env, info, &count, given, NULL, NULL);
  napi_get_typedarray_info(env, given[0], NULL, &bytes, &memory, NULL, NULL);
  napi_get_value_string_utf8(env, given[1], name, sizeof name, NULL);

  const Passes *found[2], *passes = NULL;
  for (size_t i = find_passes(found); i-- > 0;)
    if (!strcmp(found[i]->instructions, name)) passes = found[i];
  if (!memory || !passes) {
    napi_throw_type_error(env, NULL, "bind needs a memory and this processor's instructions.");
    return NULL;
  }

  ask_for_large_pages(memory, bytes);
  static const char *const names[] = {"pass", "multiply", "iterate"};
  napi_create_object(env, &imports);
  for (int i = PASS; i <= ITERATE; i++) {
    Bound *bound = malloc(sizeof *bound);
    if (!bound) {
      napi_throw_error(env, NULL, "Out of memory.");
      return NULL;
    }
    *bound = (Bound){passes->kernels[i], memory, i == ITERATE};
    napi_create_function(env, names[i], NAPI_AUTO_LENGTH, call, bound, &value);
    napi_add_finalizer(env, value, bound, release, NULL, NULL);
    napi_set_named_property(env, imports, names[i], value);
  }
  napi_create_uint32(env, 1, &value);
  napi_set_named_property(env, imports, "enabled", value);
  return imports;
}

NAPI_MODULE_INIT() {
  napi_value list, value;
  const Passes *found[2];
  napi_create_array(env, &list);
  for (size_t i = 0, count = find_passes(found); i < count; i++) {
    napi_create_string_utf8(env, found[i]->instructions, NAPI_AUTO_LENGTH, &value);
    napi_set_element(env, list, i, value);
  }
  napi_set_named_property(env, exports, "instructions", list);
  napi_create_string_utf8(env, SOURCES, NAPI_AUTO_LENGTH, &value);
  napi_set_named_property(env, exports, "sources", value);
  napi_create_function(env, "bind", NAPI_AUTO_LENGTH, bind, NULL, &value);
  napi_set_named_property(env, exports, "bind", value);
  return exports;
}
