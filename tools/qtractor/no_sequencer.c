// Preloaded into Qtractor on a machine without /dev/snd/seq, where it would refuse to open a
// session. This is an ALSA sequencer with no other clients: it receives nothing, drops what it is
// sent, and its clock stands still. No note reaches a plugin through it, since Qtractor hands a
// clip's events to the track's plugins itself.

#include <alsa/asoundlib.h>

#define ANSWER(result, name, ...) \
    int snd_seq_##name(snd_seq_t *seq, ##__VA_ARGS__) { return result; }

enum { FIRST_USER_CLIENT = 128 };

// Qtractor opens "hw" only to hear of other clients, and does without if that fails.
int snd_seq_open(snd_seq_t **seq, const char *name, int streams, int mode) {
    static char handle;
    if (strcmp(name, "default") != 0) {
        return -ENOENT;
    }
    *seq = (snd_seq_t *)&handle;
    return 0;
}

ANSWER(0, close)
ANSWER(FIRST_USER_CLIENT, client_id)
ANSWER(0, set_client_name, const char *name)

// Ports
ANSWER(0, create_simple_port, const char *name, unsigned capabilities, unsigned type)
ANSWER(0, delete_simple_port, int port)
ANSWER(0, get_port_info, int port, snd_seq_port_info_t *info)
ANSWER(0, set_port_info, int port, snd_seq_port_info_t *info)

// Other clients
ANSWER(-ENOENT, query_next_client, snd_seq_client_info_t *info)
ANSWER(-ENOENT, query_next_port, snd_seq_port_info_t *info)
ANSWER(-ENOENT, query_port_subscribers, snd_seq_query_subscribe_t *query)
ANSWER(-ENOENT, get_any_client_info, int client, snd_seq_client_info_t *info)
ANSWER(-ENOENT, get_any_port_info, int client, int port, snd_seq_port_info_t *info)
ANSWER(-ENOENT, subscribe_port, snd_seq_port_subscribe_t *subscription)
ANSWER(-ENOENT, unsubscribe_port, snd_seq_port_subscribe_t *subscription)

// Queues
ANSWER(0, alloc_queue)
ANSWER(0, free_queue, int queue)
ANSWER(0, control_queue, int queue, int type, int value, snd_seq_event_t *event)
ANSWER(0, get_queue_status, int queue, snd_seq_queue_status_t *status)
ANSWER(0, get_queue_tempo, int queue, snd_seq_queue_tempo_t *tempo)
ANSWER(0, set_queue_tempo, int queue, snd_seq_queue_tempo_t *tempo)
ANSWER(0, set_queue_timer, int queue, snd_seq_queue_timer_t *timer)

// Input
ANSWER(0, poll_descriptors_count, short events)
ANSWER(0, poll_descriptors, struct pollfd *descriptors, unsigned space, short events)
ANSWER(-EAGAIN, event_input, snd_seq_event_t **event)
ANSWER(0, event_input_pending, int fetch)
ANSWER(0, drop_input)

// Output
ANSWER(0, event_output, snd_seq_event_t *event)
ANSWER(0, event_output_direct, snd_seq_event_t *event)
ANSWER(0, remove_events, snd_seq_remove_events_t *which)
ANSWER(0, drain_output)
ANSWER(0, drop_output)
