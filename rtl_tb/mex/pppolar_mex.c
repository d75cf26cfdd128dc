/* What pppolar_model.m calls. Models are known by number, so no argument is ever taken for a pointer. */
#include <limits.h>
#include <string.h>

#include "mex.h"
#include "pppolar.h"

enum { MOST_OPEN = 4096, RESULT_FIELDS = 7 };

/* No number is given twice, and the file stays loaded, so a closed model's number never reaches another. */
static struct {
    pppolar_model *model;
    double number;
} slots[MOST_OPEN];
static double last_number;

static void need(int holds, const char *message) {
    if (!holds) mexErrMsgIdAndTxt("pppolar:error", "%s", message);
}

static int checked(int result) {
    need(result >= 0, pppolar_error());
    return result;
}

static const char *text(const mxArray *array) {
    const char *chars = mxIsChar(array) && mxGetM(array) <= 1 ? mxArrayToString(array) : NULL;
    need(chars != NULL, "a configuration and its overrides are each one line of text");
    return chars;
}

static const double *numbers(const mxArray *array) {
    need(mxIsDouble(array) && !mxIsComplex(array) && !mxIsSparse(array), "the values must be real numbers");
    need(mxGetNumberOfElements(array) <= INT_MAX, "a batch has fewer than 2^31 values");
    return mxGetPr(array);
}

static int frames_in(const mxArray *array, int length) {
    if (mxGetNumberOfDimensions(array) != 2 || mxGetM(array) != (size_t)length) {
        mexErrMsgIdAndTxt("pppolar:error", "a frame is a column, so the matrix needs %d rows and two dimensions", length);
    }
    return (int)mxGetN(array);
}

/* A free slot has the number 0. */
static int slot_of(double number) {
    int slot = 0;
    while (slot < MOST_OPEN && slots[slot].number != number) slot++;
    need(slot < MOST_OPEN, number == 0 ? "too many models are open" : "the model is not open in this session");
    return slot;
}

static void warn(pppolar_model *model) {
    const char *message;
    while (*(message = pppolar_warning(model))) mexWarnMsgIdAndTxt("pppolar:design", "%s", message);
}

static void open_model(mxArray *out[], const char *config, const char *overrides) {
    int slot = slot_of(0);
    pppolar_model *model = pppolar_open_any(config, overrides);
    need(model != NULL, pppolar_error());
    if (!mexIsLocked()) mexLock();
    slots[slot].model = model;
    slots[slot].number = ++last_number;
    out[0] = mxCreateDoubleScalar(last_number);
    out[1] = mxCreateDoubleScalar(pppolar_property(model, "payload_bits"));
    out[2] = mxCreateDoubleScalar(pppolar_property(model, "sent_bits"));
    out[3] = mxCreateDoubleScalar(pppolar_property(model, "segments"));
    warn(model);
}

static mxArray *doubles_of(const unsigned char *bits, size_t rows, size_t columns) {
    mxArray *array = mxCreateDoubleMatrix(rows, columns, mxREAL);
    double *values = mxGetPr(array);
    for (size_t at = 0; at < rows * columns; at++) values[at] = bits[at];
    return array;
}

static mxArray *encode(pppolar_model *model, const mxArray *payloads) {
    const double *values = numbers(payloads);
    int bits = pppolar_property(model, "payload_bits"), length = pppolar_property(model, "sent_bits");
    size_t frames = frames_in(payloads, bits);
    unsigned char *payload = mxMalloc(bits), *sent = mxMalloc(frames * length + 1);
    for (size_t frame = 0; frame < frames; frame++) {
        for (int bit = 0; bit < bits; bit++, values++) {
            need(*values == 0 || *values == 1, "a payload bit is neither 0 nor 1");
            payload[bit] = *values == 1;
        }
        checked(pppolar_encode(model, payload, bits, sent + frame * length, length));
    }
    return doubles_of(sent, length, frames);
}

static mxArray *quantise(pppolar_model *model, const mxArray *llrs) {
    const double *values = numbers(llrs);
    mxArray *array = mxCreateNumericArray(mxGetNumberOfDimensions(llrs), mxGetDimensions(llrs), mxINT32_CLASS, mxREAL);
    int *words = mxGetData(array);
    for (size_t at = 0, count = mxGetNumberOfElements(llrs); at < count; at++) checked(pppolar_quantise(model, values[at], words + at));
    return array;
}

static void decode(mxArray *out[], pppolar_model *model, const mxArray *batch, int are_words) {
    const double *values = numbers(batch);
    int frames = frames_in(batch, pppolar_property(model, "sent_bits"));
    size_t bits = pppolar_property(model, "payload_bits");
    unsigned char *payloads = mxMalloc(frames * bits + 1);
    mxArray *results = mxCreateDoubleMatrix(RESULT_FIELDS, frames, mxREAL);
    if (frames > 0) checked(pppolar_decode_batch(model, values, frames, are_words, payloads, mxGetPr(results)));
    out[0] = doubles_of(payloads, bits, frames);
    out[1] = results;
    warn(model);
}

void mexFunction(int outputs, mxArray *out[], int inputs, const mxArray *in[]) {
    const char *usage = "use pppolar_model", *job = inputs >= 2 ? text(in[0]) : "";
    if (!strcmp(job, "open")) {
        need(inputs == 3 && outputs == 4, usage);
        open_model(out, text(in[1]), text(in[2]));
        return;
    }
    need(inputs >= 2 && mxGetNumberOfElements(in[1]) == 1 && *numbers(in[1]) > 0, usage);
    int slot = slot_of(*numbers(in[1]));
    pppolar_model *model = slots[slot].model;
    if (!strcmp(job, "close")) {
        slots[slot].number = 0;
        pppolar_close(model);
    } else if (!strcmp(job, "encode") && inputs == 3) {
        out[0] = encode(model, in[2]);
    } else if (!strcmp(job, "quantise") && inputs == 3) {
        out[0] = quantise(model, in[2]);
    } else {
        need((!strcmp(job, "decode") || !strcmp(job, "decode_words")) && inputs == 3 && outputs == 2, usage);
        decode(out, model, in[2], strcmp(job, "decode") != 0);
    }
}
