// Comes before everything else in the library, which is not built for ThreadSanitizer but may be
// linked into a program that is. The sanitizer sees its mutexes, but must be told of the counts of
// its shared pointers.

#ifndef CPP_SRC_SANITIZER_H_
#define CPP_SRC_SANITIZER_H_

extern "C" {
[[gnu::weak]] void __tsan_acquire(void* address);
[[gnu::weak]] void __tsan_release(void* address);
}

#define _GLIBCXX_SYNCHRONIZATION_HAPPENS_BEFORE(address) \
  (__tsan_release ? __tsan_release(address) : void())
#define _GLIBCXX_SYNCHRONIZATION_HAPPENS_AFTER(address) \
  (__tsan_acquire ? __tsan_acquire(address) : void())

#endif  // CPP_SRC_SANITIZER_H_
