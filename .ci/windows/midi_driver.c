/* A stand-in for winmm.dll's MIDI, with one input that plays a scale for ever.

   The file that STAND_IN_DEVICE names holds the device's name, and without that file the device is unplugged.
   After an unplug, calls on the old handle fail, as a real driver's are reported to. */
#define WIN32_LEAN_AND_MEAN
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

#define API __declspec(dllexport) UINT WINAPI
enum { FINE = 0, BAD_DEVICE = 2, IN_USE = 4, NO_DRIVER = 6, MIM_DATA = 0x3C3 };
enum { NAME_AT = 8, NAME_BYTES = 32, NOTE_MS = 200, NOTE_ON = 0x90, NOTE_OFF = 0x80, VELOCITY = 90 };
typedef void(CALLBACK *Callback)(void *, UINT, DWORD_PTR, DWORD_PTR, DWORD_PTR);

static Callback callback;
static DWORD_PTR instance;
static HANDLE player;
static volatile int is_open, is_playing, is_lost;

static int is_plugged(char *name) {
    FILE *file = fopen(getenv("STAND_IN_DEVICE"), "rb");
    if (!file) {
        is_lost |= is_open;
        return 0;
    }
    if (name) fread(name, 1, NAME_BYTES - 1, file);
    fclose(file);
    return 1;
}

static UINT state(void) {
    is_plugged(NULL);
    return is_lost ? NO_DRIVER : FINE;
}

static DWORD WINAPI play(void *unused) {
    static const int scale[] = {69, 71, 73, 74, 76, 78, 79, 81};
    DWORD began = GetTickCount();
    for (int at = 0; is_playing && !is_lost; at = (at + 1) % 8) {
        callback(&player, MIM_DATA, instance, NOTE_ON | scale[at] << 8 | VELOCITY << 16, GetTickCount() - began);
        Sleep(NOTE_MS);
        callback(&player, MIM_DATA, instance, NOTE_OFF | scale[at] << 8, GetTickCount() - began);
    }
    return 0;
}

static UINT stop(void) {
    is_playing = 0;
    if (player) WaitForSingleObject(player, INFINITE);
    player = NULL;
    return state();
}

API midiInGetNumDevs(void) { return is_plugged(NULL); }

API midiInGetDevCapsA(UINT_PTR device, char *caps, UINT size) {
    memset(caps, 0, size);
    return is_plugged(caps + NAME_AT) ? FINE : BAD_DEVICE;
}

API midiInOpen(void **handle, UINT device, DWORD_PTR function, DWORD_PTR data, DWORD flags) {
    if (is_open && !is_lost) return IN_USE;
    callback = (Callback)function, instance = data, is_open = 1, is_lost = 0, *handle = &player;
    return FINE;
}

API midiInStart(void *handle) {
    is_playing = 1;
    player = CreateThread(NULL, 0, play, NULL, 0, NULL);
    return FINE;
}

API midiInClose(void *handle) {
    UINT result = state();
    is_open = 0;
    return result;
}

API midiInStop(void *handle) { return stop(); }
API midiInReset(void *handle) { return stop(); }
API midiInPrepareHeader(void) { return FINE; }
API midiInAddBuffer(void) { return FINE; }
API midiInUnprepareHeader(void) { return state(); }

API midiOutGetNumDevs(void) { return 0; }
API midiOutGetDevCapsA(void) { return NO_DRIVER; }
API midiOutOpen(void) { return NO_DRIVER; }
API midiOutClose(void) { return NO_DRIVER; }
API midiOutShortMsg(void) { return NO_DRIVER; }
API midiOutLongMsg(void) { return NO_DRIVER; }
API midiOutPrepareHeader(void) { return NO_DRIVER; }
API midiOutUnprepareHeader(void) { return NO_DRIVER; }
