// What is linked with the C library to make the module that all embedded C shares.
#include <stdio.h>

#define FROM_RUNTIME(name) __attribute__((import_module("encore"), import_name(name)))

// In the order of `FAILURES` in machine.ts.
enum failure { ABORTED, ASSERTION, NULL_POINTER, DIVISION };

FROM_RUNTIME("fail") _Noreturn void fail(enum failure failure, const char *detail);

void __wasm_call_ctors(void);

// The runtime buffers the output, which keeps it in order with Encore's own.
void __encore_start(void) {
  __wasm_call_ctors();
  setvbuf(stdout, NULL, _IONBF, 0);
}

_Noreturn void abort(void) { fail(ABORTED, NULL); }

_Noreturn void __assert_fail(const char *claim, const char *file, int line, const char *function) {
  fail(ASSERTION, claim);
}

// Clang calls these from the checks that -fsanitize adds.
_Noreturn void __ubsan_handle_type_mismatch_minimal_abort(void) { fail(NULL_POINTER, NULL); }
_Noreturn void __ubsan_handle_divrem_overflow_minimal_abort(void) { fail(DIVISION, NULL); }
