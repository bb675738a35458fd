// Store-and-forward FIFO: a packet can be read once its last byte is in, and a bad one is dropped.

package packet_pkg;
  typedef struct packed {
    logic       last;
    logic [7:0] data;
  } beat_t;
endpackage

module packet_fifo #(
    parameter int DEPTH       = 16,
    parameter bit DROP_BAD    = 1'b1,
    parameter bit COUNT_DROPS = 1'b0
) (
    input  logic       clk_i,
    input  logic       rst_ni,
    input  logic       in_valid_i,
    output logic       in_ready_o,
    input  logic [7:0] in_data_i,
    input  logic       in_last_i,
    input  logic       in_bad_i,
    output logic       out_valid_o,
    input  logic       out_ready_i,
    output logic [7:0] out_data_o,
    output logic       out_last_o,
    output logic [7:0] drops_o
);
  localparam int AW = $clog2(DEPTH);

  packet_pkg::beat_t incoming, outgoing;
  logic [$bits(incoming)-1:0] store[DEPTH];

  logic [AW:0] head_q, commit_q, tail_q;
  logic full, stored, accept, discard, advance;

  assign incoming.last = in_last_i;
  assign incoming.data = in_data_i;
  assign out_data_o    = outgoing.data;
  assign out_last_o    = outgoing.last;

  assign full       = head_q[AW] != tail_q[AW] && head_q[AW-1:0] == tail_q[AW-1:0];
  assign stored     = commit_q != tail_q;
  assign in_ready_o = !full;
  assign accept     = in_valid_i && in_ready_o;
  assign discard    = DROP_BAD && accept && in_last_i && in_bad_i;
  assign advance    = !out_valid_o || out_ready_i;

  always_ff @(posedge clk_i) begin
    if (accept) store[head_q[AW-1:0]] <= incoming;
    if (advance) outgoing <= store[tail_q[AW-1:0]];
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin : write_side
    if (!rst_ni) begin
      head_q   <= '0;
      commit_q <= '0;
    end else if (discard) begin
      head_q <= commit_q;
    end else if (accept) begin
      head_q <= head_q + 1'b1;
      if (in_last_i) commit_q <= head_q + 1'b1;
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin : read_side
    if (!rst_ni) begin
      tail_q      <= '0;
      out_valid_o <= 1'b0;
    end else if (advance) begin
      out_valid_o <= stored;
      if (stored) tail_q <= tail_q + 1'b1;
    end
  end

  if (COUNT_DROPS) begin : g_drops
    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) drops_o <= '0;
      else if (discard && drops_o != 8'hff) drops_o <= drops_o + 8'd1;
    end
  end else begin : g_no_drops
    assign drops_o = '0;
  end
endmodule
