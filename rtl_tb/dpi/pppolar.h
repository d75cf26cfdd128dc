/* The pppolar hardware model, for C and DPI-C. Link with libpppolar.
 *
 * A function that fails returns -1 or NULL, and pppolar_error() then says why. None aborts or unwinds.
 * A model is for one thread at a time. Bits are bytes of 0 or 1, index 0 first. A positive LLR means 0. */
#ifndef PPPOLAR_H
#define PPPOLAR_H

#ifdef __cplusplus
extern "C" {
#endif

#define PPPOLAR_ABI_VERSION 1

typedef struct pppolar_model pppolar_model;

/* Later versions only add functions and names. */
int pppolar_abi_version(void);

/* The last error on this thread; valid until the next one. */
const char *pppolar_error(void);

/* `config` is a YAML file or a built-in example's name, and `overrides` is "key=value; key=value".
 * Either may be empty or NULL. */
pppolar_model *pppolar_open(const char *config, const char *overrides);
/* The same for any decoder, also one that our RTL cannot be. That has no cycles, and in floating point only batches. */
pppolar_model *pppolar_open_any(const char *config, const char *overrides);
/* The decoder of the vector set in `folder`, with its first frame's code. */
pppolar_model *pppolar_open_set(const char *folder);
void pppolar_close(pppolar_model *model);

/* A parameter of ppp_decoder for this configuration, such as "N", "PAYLOAD_BITS" or "L". */
int pppolar_parameter(pppolar_model *model, const char *name);

/* Of the loaded code: "payload_bits", "sent_bits", "segments", the "lanes" that a beat fills, and the "parts" of a frame,
 * each of which starts a beat. Of the decoder: the "fields" to compare, as in set.hex, and the habits that are
 * left "open": 1 for ties, plus 2 for most_negative. */
int pppolar_property(pppolar_model *model, const char *name);

/* The packet that loads the code into the RTL. Returns its length. */
int pppolar_code_packet(pppolar_model *model, unsigned int *words, int capacity);

/* Returns the number of sent bits: N, or code.sent_bits where the code is rate-matched. */
int pppolar_encode(pppolar_model *model, const unsigned char *payload, int bits, unsigned char *codeword, int capacity);

/* The signed input word for a real LLR. Returns 0. */
int pppolar_quantise(pppolar_model *model, double llr, int *word);

/* Decodes a signed input word for each sent bit, on the cycle-accurate model. Returns the number of payload bits. */
int pppolar_decode(pppolar_model *model, const int *words, int count, unsigned char *payload, int capacity);

/* Of the last frame: "crc_first", "crc_second", "stopped_early", "metric_first", "metric_second", "cycles", or
 * "segment_crc", whose bit s is the flag of segment s. */
int pppolar_result(pppolar_model *model, const char *field);

/* Decodes frames that lie end to end, on all cores: real LLRs, or with `are_words` input words. It writes the payloads
 * end to end, and seven results a frame, in the order above; cycles may be NaN. Returns `frames`. */
int pppolar_decode_batch(pppolar_model *model, const double *values, int frames, int are_words, unsigned char *payloads,
                         double *results);

/* Takes the oldest warning about the configuration or a batch; "" if there is none. Valid until the model's next call. */
const char *pppolar_warning(pppolar_model *model);

/* The rest is for a set's model. */

/* Loads the code of the set's next frame, and gives its input words. Returns their number, or 0 after the last frame. */
int pppolar_next_frame(pppolar_model *model, int *words, int capacity);

/* Loads the code of a packet, which must fit the set's design. Returns 0. */
int pppolar_load_code(pppolar_model *model, const unsigned int *packet, int count);

/* Raises the words of a frame that the decoder must not be given, such as the most negative one under some conventions.
 * Returns 1, or 0 if the frame's answer depends on a convention that is left open. */
int pppolar_admit(pppolar_model *model, int *words, int count);

/* The name of a coverage bin of the codes decoded so far, and how many frames hit it; "" after the last bin.
 * The name is valid until the model's next call, and the order may change with each frame. */
const char *pppolar_bin(pppolar_model *model, int index, int *frames);

#ifdef __cplusplus
}
#endif
#endif
