/* A mock of MTS-ESP's shared library, with the part of its interface that the tests use.
   Its tuning is private to one process, so it retunes no other program. */

#include <stdbool.h>

enum { KEYS = 128, CHANNELS = 16 };

static bool has_master;
static int clients;
static double hertz[KEYS];
static bool is_filtered[KEYS];
static bool has_own_tuning[CHANNELS];
static double channel_hertz[CHANNELS][KEYS];

void MTS_RegisterMaster(void *unused) { has_master = true; }
void MTS_DeregisterMaster(void) { has_master = false; }
int MTS_GetNumClients(void) { return clients; }
void MTS_SetNoteTuning(double frequency, char key) { hertz[key] = frequency; }
void MTS_FilterNote(bool is_on, char key, signed char channel) { is_filtered[key] = is_on; }
void MTS_SetMultiChannel(bool is_on, signed char channel) { has_own_tuning[channel] = is_on; }
void MTS_SetMultiChannelNoteTuning(double frequency, char key, signed char channel) {
    channel_hertz[channel][key] = frequency;
}

void MTS_RegisterClient(void) { clients += 1; }
void MTS_DeregisterClient(void) { clients -= 1; }
bool MTS_HasMaster(void) { return has_master; }
const char *MTS_GetScaleName(void) { return ""; }
const double *MTS_GetTuningTable(void) { return hertz; }
bool MTS_ShouldFilterNote(char key, signed char channel) { return is_filtered[key]; }
bool MTS_UseMultiChannelTuning(signed char channel) { return has_own_tuning[channel]; }
const double *MTS_GetMultiChannelTuningTable(signed char channel) { return channel_hertz[channel]; }
