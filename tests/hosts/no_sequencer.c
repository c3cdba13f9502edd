/* Preloaded in place of ALSA's sequencer, without which Qtractor starts no engine. Machines that
 * run tests often have none. This one accepts every call, has no clients and never has an event. */

#include <errno.h>
#include <poll.h>

int snd_seq_open(void **sequencer) {
    static char handle;
    *sequencer = &handle;
    return 0;
}

int snd_seq_poll_descriptors_count(void) { return 1; }

int snd_seq_poll_descriptors(void *sequencer, struct pollfd *descriptors) {
    *descriptors = (struct pollfd){.fd = -1};
    return 1;
}

#define ANSWER(name, value) int snd_seq_##name(void) { return value; }

ANSWER(client_id, 128)
ANSWER(event_input, -EAGAIN)
ANSWER(get_any_client_info, -ENOENT)
ANSWER(get_any_port_info, -ENOENT)
ANSWER(query_next_client, -ENOENT)
ANSWER(query_next_port, -ENOENT)
ANSWER(query_port_subscribers, -ENOENT)
ANSWER(alloc_queue, 0)
ANSWER(close, 0)
ANSWER(control_queue, 0)
ANSWER(create_simple_port, 0)
ANSWER(delete_simple_port, 0)
ANSWER(drain_output, 0)
ANSWER(drop_input, 0)
ANSWER(drop_output, 0)
ANSWER(event_input_pending, 0)
ANSWER(event_output, 0)
ANSWER(event_output_direct, 0)
ANSWER(free_queue, 0)
ANSWER(get_port_info, 0)
ANSWER(get_queue_status, 0)
ANSWER(get_queue_tempo, 0)
ANSWER(remove_events, 0)
ANSWER(set_client_name, 0)
ANSWER(set_port_info, 0)
ANSWER(set_queue_tempo, 0)
ANSWER(set_queue_timer, 0)
ANSWER(subscribe_port, 0)
ANSWER(unsubscribe_port, 0)
