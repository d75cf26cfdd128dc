// What both benches include: strict reading of hex files.
// $readmemh pads a short file and truncates a wide word in silence, and needs the whole set in memory.

typedef logic [1:0] file_t;

localparam file_t SET = 0, STIMULUS = 1, RESPONSE = 2;
localparam int LATEST_VERSION = 3;
localparam logic [31:0] DIGEST_START = 32'h811c_9dc5;
localparam int NO_FAULT = 0, MISSING = 1, CUT_OFF = 2, NO_DIGIT = 3, LONG_LINE = 4, WIDE_WORD = 5, MORE_WORDS = 6, BAD_VALUE = 7;

string file_names[4];
int file_handles[4];
longint file_lines[4], file_places[4];
// The first fault is only noted, and reading stops: a simulator copies a task into every call, messages and all.
int file_fault;
longint fault_line;
file_t fault_file;

task automatic note_fault(input file_t file, input int fault);
  if (file_fault == NO_FAULT) begin
    file_fault = fault;
    fault_file = file;
    fault_line = file_lines[file];
  end
endtask

// Call after reading.
task automatic abort_on_file_fault;
  string cause;
  if (file_fault != NO_FAULT) begin
    case (file_fault)
      MISSING: cause = "the file is missing or cannot be read";
      CUT_OFF: cause = "the file is empty or cut off";
      NO_DIGIT: cause = "a hex digit is missing";
      LONG_LINE: cause = "the line is too long";
      WIDE_WORD: cause = "the word is wider than its memory";
      MORE_WORDS: cause = "there is more after the last word";
      default: cause = "the value does not fit this bench and design";
    endcase
    abort($sformatf("file %s, line %0d: %s", file_names[fault_file], fault_line, cause));
  end
endtask

task automatic name_hex(input file_t file, input string name);
  file_names[file] = name;
  file_lines[file] = 1;
  file_places[file] = 0;
endtask

// Opens a file where reading last stopped. It is open only within one time step, out of the reach of the DUT's $fclose.
task automatic resume_hex(input file_t file);
  localparam longint LONGEST_SEEK = 1 << 30;
  int handle;
  handle = $fopen(file_names[file], "rb");
  file_handles[file] = handle;
  if (handle == 0) note_fault(file, MISSING);
  for (longint left = file_places[file]; left > 0 && handle != 0; left -= LONGEST_SEEK) begin
    if ($fseek(handle, int'(left < LONGEST_SEEK ? left : LONGEST_SEEK), 1) < 0) note_fault(file, CUT_OFF);
  end
endtask

task automatic pause_hex(input file_t file);
  int handle;
  handle = file_handles[file];
  if (handle != 0) $fclose(handle);
endtask

task automatic read_character(input file_t file, output int character);
  if (file_fault == NO_FAULT) character = $fgetc(file_handles[file]);
  else character = -1;
  file_places[file] = file_places[file] + 1;
endtask

// The next `digits` digits of the current line, at most eight.
task automatic read_digits(input file_t file, input int digits, output logic [31:0] value);
  int character;
  value = '0;
  for (int left = digits; left > 0 && file_fault == NO_FAULT; left--) begin
    read_character(file, character);
    if (character >= 48 && character <= 57) value = {value[27:0], character[3:0]};
    else if ((character | 32) >= 97 && (character | 32) <= 102) value = {value[27:0], character[3:0] + 4'd9};
    else note_fault(file, character < 0 ? CUT_OFF : NO_DIGIT);
  end
endtask

task automatic end_line(input file_t file);
  int character;
  read_character(file, character);
  if (character == 13) read_character(file, character);
  if (character != 10) note_fault(file, character < 0 ? CUT_OFF : LONG_LINE);
  file_lines[file] = file_lines[file] + 1;
endtask

// A line that holds one word of at most 32 bits.
task automatic read_word(input file_t file, input int bits, output logic [31:0] value);
  read_digits(file, (bits + 3) / 4, value);
  if (value >> bits != 0) note_fault(file, WIDE_WORD);
  end_line(file);
endtask

// Refuses the word that was just read.
task automatic refuse_word(input file_t file);
  file_lines[file] = file_lines[file] - 1;
  note_fault(file, BAD_VALUE);
endtask

task automatic expect_end(input file_t file);
  int character;
  read_character(file, character);
  if (character >= 0) note_fault(file, MORE_WORDS);
endtask

// Reads set.hex: a version, a count, and a third word where the file has one.
task automatic read_set_header(input logic is_block, output int count, output logic [31:0] third_word);
  logic [31:0] version, word;
  int wanted;
  name_hex(SET, "set.hex");
  resume_hex(SET);
  read_word(SET, 32, version);
  if (version < 1 || version > LATEST_VERSION) refuse_word(SET);
  read_word(SET, 32, word);
  count = word;
  if (!$value$plusargs("frames=%d", wanted)) wanted = count;
  if (count < 1 || count != wanted) refuse_word(SET);
  third_word = '1;
  if (is_block || version > 1) read_word(SET, 32, third_word);
  expect_end(SET);
  pause_hex(SET);
endtask

// One changed word always changes the result.
function automatic logic [31:0] mix(input logic [31:0] earlier, input logic [31:0] word);
  mix = (earlier ^ word) * 32'h0100_0193;
endfunction
