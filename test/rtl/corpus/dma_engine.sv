// Copies or fills words over one request/grant bus, in bursts that leave room for other masters.

module dma_engine #(
    parameter int ADDR_WIDTH = 20,
    parameter int MAX_WORDS  = 1000
) (
    input  logic                  clk_i,
    input  logic                  rst_ni,
    input  logic                  start_i,
    input  logic                  abort_i,
    input  logic                  fill_i,
    input  logic [31:0]           source_i,  // the pattern, when filling
    input  logic [31:0]           target_i,
    input  logic [9:0]            words_i,
    output logic                  done_o,
    output logic                  error_o,
    output logic                  req_o,
    output logic                  we_o,
    output logic [3:0]            be_o,
    output logic [ADDR_WIDTH-1:0] addr_o,
    output logic [31:0]           wdata_o,
    input  logic [31:0]           rdata_i,
    input  logic                  gnt_i,
    input  logic                  err_i
);
  typedef enum logic [2:0] {Idle, Read, Write, Yield, Done, Failed} state_e;

  state_e state_d, state_q;
  logic [ADDR_WIDTH-1:2] source_q, target_q;
  logic [9:0]  left_q;
  logic [2:0]  burst_q;
  logic [31:0] word_q;
  logic fill_q, load, stepped, refused;

  assign refused = words_i == '0 || words_i > MAX_WORDS || |target_i[1:0];
  assign addr_o  = {we_o ? target_q : source_q, 2'b00};
  assign wdata_o = word_q;
  assign be_o    = 4'b1111;

  always_comb begin
    state_d = state_q;
    req_o   = 1'b0;
    we_o    = 1'b0;
    done_o  = 1'b0;
    error_o = 1'b0;
    load    = 1'b0;
    stepped = 1'b0;

    unique case (state_q)
      Idle: begin
        if (start_i) begin
          load = 1'b1;
          if (refused) state_d = Failed;
          else state_d = fill_i ? Write : Read;
        end
      end
      Read: begin
        req_o = 1'b1;
        if (gnt_i) state_d = err_i ? Failed : Write;
      end
      Write: begin
        req_o = 1'b1;
        we_o  = 1'b1;
        if (gnt_i) begin
          stepped = 1'b1;
          if (err_i) state_d = Failed;
          else if (left_q == 10'd1) state_d = Done;
          else if (&burst_q) state_d = Yield;
          else if (!fill_q) state_d = Read;
        end
      end
      Yield: state_d = fill_q ? Write : Read;
      Done, Failed: begin
        done_o  = 1'b1;
        error_o = state_q == Failed;
        state_d = Idle;
      end
      default: state_d = Idle;
    endcase

    if (abort_i) state_d = Idle;
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) state_q <= Idle;
    else state_q <= state_d;
  end

  always_ff @(posedge clk_i) begin
    if (load) begin
      source_q <= source_i[ADDR_WIDTH-1:2];
      target_q <= target_i[ADDR_WIDTH-1:2];
      left_q   <= words_i;
      burst_q  <= '0;
      fill_q   <= fill_i;
      word_q   <= source_i;
    end else if (stepped) begin
      source_q <= source_q + 1'b1;
      target_q <= target_q + 1'b1;
      left_q   <= left_q - 10'd1;
      burst_q  <= burst_q + 3'd1;
    end else if (state_q == Read) begin
      word_q <= rdata_i;
    end
  end
endmodule
