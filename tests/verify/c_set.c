/* Decodes the frames of `set` on a second model that is given only their packets, and prints its bins. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "pppolar.h"

enum { MOST = 128 };

int main(void) {
    pppolar_model *source = pppolar_open_set("set"), *model = pppolar_open_set("set"), *open = pppolar_open_set("open");
    unsigned int packet[MOST];
    unsigned char payload[MOST];
    int words[MOST], count, frames;
    const char *bin;
    assert(!pppolar_open_set("absent") && strstr(pppolar_error(), "absent"));
    while ((count = pppolar_next_frame(source, words, MOST)) > 0) {
        assert(pppolar_load_code(model, packet, pppolar_code_packet(source, packet, MOST)) == 0);
        assert(pppolar_decode(model, words, count, payload, MOST) == pppolar_property(model, "payload_bits"));
    }
    for (int index = 0; *(bin = pppolar_bin(model, index, &frames)); index++) printf("%s %d\n", bin, frames);

    assert(pppolar_load_code(model, packet, 0) < 0 && pppolar_load_code(model, packet, 1) < 0);
    assert(pppolar_load_code(model, packet, pppolar_code_packet(open, packet, MOST)) < 0 && strstr(pppolar_error(), "not fit"));
    count = pppolar_next_frame(open, words, MOST);
    assert(pppolar_admit(open, words, count) == 1 && pppolar_decode(open, words, count, payload, MOST) == 20);
    assert(pppolar_result(open, "cycles") < 0);
    memset(words, 0, sizeof words);
    words[0] = -32;
    assert(pppolar_admit(open, words, count) == 0 && words[0] == -31);
    return 0;
}
