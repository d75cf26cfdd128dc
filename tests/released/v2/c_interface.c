/* A program against the C interface of release 0.2: rate matching, a DCI, and every name. It never changes. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "pppolar.h"

static void round_trip(const char *config, const char *overrides, int sent_bits, int cycles) {
    const char *zeros[] = {"stopped_early", "metric_first", "metric_second"};
    const char *sizes[] = {"N", "L", "P", "PAYLOAD_BITS", "CHANNEL_BITS", "LLR_BITS", "METRIC_BITS"};
    unsigned char sent[20] = {1, 0, 1}, codeword[128], decoded[20];
    unsigned int packet[64];
    int words[128];

    pppolar_model *model = pppolar_open(config, overrides);
    for (int i = 0; i < 7; i++) assert(pppolar_parameter(model, sizes[i]) > 0);
    assert(pppolar_code_packet(model, packet, 64) > 0);
    assert(pppolar_encode(model, sent, 20, codeword, 128) == sent_bits);
    for (int i = 0; i < sent_bits; i++) assert(pppolar_quantise(model, 2.0 - 4.0 * codeword[i], &words[i]) == 0);
    assert(pppolar_decode(model, words, sent_bits, decoded, 20) == 20 && !memcmp(sent, decoded, 20));
    assert(pppolar_result(model, "crc_first") == 1 && pppolar_result(model, "crc_second") == 1);
    for (int i = 0; i < 3; i++) assert(pppolar_result(model, zeros[i]) == 0);
    assert(pppolar_result(model, "cycles") == cycles);
    assert(pppolar_decode(model, words, sent_bits - 1, decoded, 20) == -1 && *pppolar_error());
    pppolar_close(model);
}

int main(void) {
    assert(pppolar_abi_version() == PPPOLAR_ABI_VERSION);
    round_trip("small", "code.sent_bits=56", 56, 196);
    round_trip("small", "hardware.schedule=fast; code.sent_bits=96", 96, 83);
    round_trip("pdcch", "code.payload_bits=20; code.sent_bits=108", 108, 302);
    puts("all held");
}
