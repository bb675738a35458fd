// Checks the CRC-32 and the length of Ethernet frames, a byte a cycle.

module crc_checker #(
    parameter logic [31:0] POLYNOMIAL = 32'hedb8_8320,
    parameter logic [31:0] RESIDUE    = 32'hdebb_20e3,
    parameter int          MIN_BYTES  = 64,
    parameter int          MAX_BYTES  = 1518,
    parameter bit          MSB_FIRST  = 1'b0
) (
    input  logic        clk,
    input  logic        rst_n,
    input  logic        valid,
    input  logic        last,
    input  logic [7:0]  data,
    input  logic        phy_error,
    output logic        done,
    output logic        good,
    output logic [1:0]  verdict,
    output logic [15:0] frame_bytes
);
  typedef enum logic [1:0] {OK, BAD_SYMBOL, BAD_LENGTH, BAD_CRC} verdict_e;

  function automatic logic [7:0] reversed(input logic [7:0] octet);
    for (int i = 0; i < 8; i++) reversed[i] = octet[7-i];
  endfunction

  function automatic logic [31:0] crc_step(input logic [31:0] from, input logic [7:0] octet);
    logic [31:0] c;
    c = from;
    for (int i = 0; i < 8; i++) begin
      c = (c >> 1) ^ (POLYNOMIAL & {32{c[0] ^ octet[i]}});
    end
    crc_step = c;
  endfunction

  logic [31:0] crc;
  logic [10:0] length;
  logic        damaged;
  logic        in_range;

  assign in_range    = length >= MIN_BYTES && length <= MAX_BYTES;
  assign frame_bytes = 16'(length);
  assign good        = done && verdict == OK;

  always_comb begin
    if (damaged) verdict = BAD_SYMBOL;
    else if (!in_range) verdict = BAD_LENGTH;
    else if (crc != RESIDUE) verdict = BAD_CRC;
    else verdict = OK;
  end

  always_ff @(posedge clk) begin
    done <= rst_n && valid && last;
  end

  // The gap between frames leaves a cycle to start afresh.
  always_ff @(posedge clk) begin
    if (!rst_n || done) begin
      crc     <= '1;
      length  <= '0;
      damaged <= 1'b0;
    end else if (valid) begin
      crc <= crc_step(crc, MSB_FIRST ? reversed(data) : data);
      if (length != 11'h7ff) length <= length + 11'd1;
      if (phy_error) damaged <= 1'b1;
    end
  end
endmodule
