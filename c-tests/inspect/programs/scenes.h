// A program of scenes runs the one that its first argument names.

#pragma once

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zircon/process.h>
#include <zircon/syscalls.h>

#define HOSTILE_NAME "a\"\n\x1b[2J\xff"

#define OK(call)                                                \
  do {                                                          \
    if ((call) != ZX_OK) {                                      \
      fprintf(stderr, "line %d: %s failed\n", __LINE__, #call); \
      abort();                                                  \
    }                                                           \
  } while (0)

typedef struct scene {
  const char* name;
  void (*play)(void);
  const struct scene* next;
} scene_t;

static const scene_t* scenes;
static char** arguments;

#define SCENE(name)                                           \
  static void name(void);                                     \
  __attribute__((constructor)) static void add_##name(void) { \
    static scene_t scene = {#name, name, NULL};               \
    scene.next = scenes;                                      \
    scenes = &scene;                                          \
  }                                                           \
  static void name(void)

static inline void set_name(zx_handle_t object, const char* name) {
  OK(zx_object_set_property(object, ZX_PROP_NAME, name, strlen(name)));
}

static inline pthread_t start(void* (*routine)(void*), void* argument) {
  pthread_t thread;
  OK(pthread_create(&thread, NULL, routine, argument));
  return thread;
}

int main(int count, char** words) {
  arguments = words;
  for (const scene_t* scene = scenes; scene != NULL && count > 1; scene = scene->next) {
    if (strcmp(scene->name, words[1]) == 0) {
      scene->play();
      return 0;
    }
  }
  abort();
}
