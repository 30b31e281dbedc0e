// Stands in for the NDI runtime: the four calls that a sender makes. It opens no socket. It logs each call to
// STAND_IN_DIR/log, keeps the last frame as STAND_IN_DIR/frame, and takes STAND_IN_MS over each.
#define _GNU_SOURCE
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct { const char *name, *groups; bool clock_video, clock_audio; } Settings;
typedef struct {
  int width, height;
  char four_cc[4];
  int rate_frames, rate_seconds;
  float aspect;
  int format;
  int64_t timecode;
  const uint8_t *data;
  int stride;
  const char *metadata;
  int64_t timestamp;
} Frame;
_Static_assert(sizeof(Frame) == 72, "the runtime's frame has 72 bytes");

static FILE *log_file;
static char part[4096], whole[4096];

bool NDIlib_initialize(void) {
  char path[4096];
  const char *dir = getenv("STAND_IN_DIR");
  if (!dir) return true;
  snprintf(path, sizeof path, "%s/log", dir);
  snprintf(part, sizeof part, "%s/part", dir);
  snprintf(whole, sizeof whole, "%s/frame", dir);
  log_file = fopen(path, "a");
  setlinebuf(log_file);
  return true;
}

void *NDIlib_send_create(const Settings *settings) {
  if (log_file) fprintf(log_file, "create %s clocks=%d%d\n", settings->name, settings->clock_video, settings->clock_audio);
  return strcmp(settings->name, "taken") ? &log_file : NULL;
}

void NDIlib_send_send_video_v2(void *sender, const Frame *frame) {
  if (!log_file || sender != &log_file) return;
  FILE *file = fopen(part, "w");
  fwrite(frame->data, frame->stride, frame->height, file);
  fclose(file);
  rename(part, whole);
  fprintf(log_file, "frame %dx%d %.4s %d/%d aspect=%.2f format=%d stride=%d timecode=%s thread=%s\n", frame->width,
          frame->height, frame->four_cc, frame->rate_frames, frame->rate_seconds, frame->aspect, frame->format,
          frame->stride, frame->timecode == INT64_MAX ? "auto" : "set", gettid() == getpid() ? "drawing" : "other");
  if (getenv("STAND_IN_MS")) usleep(1000 * atoi(getenv("STAND_IN_MS")));
}

void NDIlib_send_destroy(void *sender) {
  if (log_file && sender == &log_file) fprintf(log_file, "destroy\n");
}
