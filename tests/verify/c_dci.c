/* A 5G DCI through the C interface. */
#include <assert.h>
#include <string.h>

#include "pppolar.h"

int main(void) {
    unsigned char sent[20] = {1, 0, 1, 1}, codeword[108], decoded[20];
    int words[108];

    pppolar_model *ours = pppolar_open("pdcch", "code.payload_bits=20; code.sent_bits=108; code.rnti=7");
    pppolar_model *other = pppolar_open("pdcch", "code.payload_bits=20; code.sent_bits=108; code.rnti=8");
    assert(pppolar_encode(ours, sent, 20, codeword, 108) == 108);
    for (int i = 0; i < 108; i++) words[i] = codeword[i] ? -8 : 8;
    assert(pppolar_decode(ours, words, 108, decoded, 20) == 20 && !memcmp(sent, decoded, 20));
    assert(pppolar_result(ours, "crc_first") == 1);
    assert(pppolar_decode(other, words, 108, decoded, 20) == 20 && pppolar_result(other, "stopped_early") == 1);
    assert(pppolar_decode(ours, words, 107, decoded, 20) == -1 && strstr(pppolar_error(), "code.sent_bits"));
    pppolar_close(ours);
    pppolar_close(other);
}
