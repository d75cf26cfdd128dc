#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "pppolar.h"

#define REFUSED(call, words) assert((call) == -1 && strstr(pppolar_error(), words))

int main(void) {
    unsigned char sent[20] = {1}, codeword[64], decoded[20];
    unsigned int packet[11];
    int words[64];

    assert(pppolar_abi_version() == PPPOLAR_ABI_VERSION);
    assert(!pppolar_open("absent.yaml", NULL) && strstr(pppolar_error(), "absent.yaml"));
    assert(!pppolar_open("\xff", NULL) && strstr(pppolar_error(), "UTF-8"));
    assert(!pppolar_open(NULL, "decoder.arithmetic=exact") && strstr(pppolar_error(), "decoder.arithmetic"));
    pppolar_model *model = pppolar_open("small", "decoder.list_size=2; code.tau=1/4");
    assert(pppolar_parameter(model, "N") == 64 && pppolar_parameter(model, "L") == 2);
    assert(pppolar_code_packet(model, packet, 11) == 11 && packet[0] == 0x16);
    REFUSED(pppolar_result(model, "cycles"), "no frame");

    assert(pppolar_encode(model, sent, 20, codeword, 64) == 64);
    for (int i = 0; i < 64; i++) assert(pppolar_quantise(model, codeword[i] ? -INFINITY : 1.0, &words[i]) == 0);
    for (int i = 0; i < 64; i++) assert(words[i] == (codeword[i] ? -31 : 4));
    assert(pppolar_decode(model, words, 64, decoded, 20) == 20 && !memcmp(sent, decoded, 20));
    assert(pppolar_result(model, "crc_second") == 1 && pppolar_result(model, "cycles") == 196);

    REFUSED(pppolar_result(model, "cylces"), "did you mean `cycles`");
    REFUSED(pppolar_parameter(NULL, "N"), "null");
    REFUSED(pppolar_code_packet(model, packet, 10), "room for 11");
    REFUSED(pppolar_encode(model, sent, 19, codeword, 64), "19 bits");
    REFUSED(pppolar_quantise(model, NAN, words), "NaN");
    REFUSED(pppolar_decode(model, NULL, 64, decoded, 20), "null");
    REFUSED(pppolar_decode(model, words, -1, decoded, 20), "negative");
    REFUSED(pppolar_decode(model, words, 63, decoded, 20), "63 words");
    REFUSED(pppolar_decode(model, words, 64, decoded, 19), "room for 20");
    words[5] = 32;
    REFUSED(pppolar_decode(model, words, 64, decoded, 20), "word 5");
    pppolar_close(model);
    pppolar_close(NULL);
    puts("all held");
}
