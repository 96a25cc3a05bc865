// A library for the symbolizer to read: it has inlined, mangled, plain and internal functions.

namespace specimen {

[[gnu::always_inline]] inline int Inner(volatile int* value) { return *value + 1; }

[[gnu::always_inline]] inline int Outer(volatile int* value) { return Inner(value) * *value; }

[[gnu::noinline]] static int Internal(volatile int* value) { return Outer(value); }

template <typename T>
T Twice(T* value) {
  return Internal(value) + Outer(value);
}

template int Twice(int*);

}  // namespace specimen

extern "C" int plain(int* value) { return specimen::Internal(value); }
