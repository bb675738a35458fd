// Priority interrupt controller with claim and complete. Source 0 is reserved and means "none".

module interrupt_controller #(
    parameter int                 SOURCES = 8,
    parameter logic [SOURCES-1:0] EDGES   = 8'b1100_0000
) (
    input  logic                       clk,
    input  logic                       rst_n,
    input  logic [SOURCES-1:0]         lines,
    input  logic [SOURCES-1:0]         enable,
    input  logic [2*SOURCES-1:0]       levels,
    input  logic [1:0]                 threshold,
    input  logic                       claim,
    input  logic                       complete,
    input  logic [$clog2(SOURCES)-1:0] complete_id,
    output logic [$clog2(SOURCES)-1:0] id,
    output logic                       irq
);
  localparam int IDW = $clog2(SOURCES);

  logic [SOURCES-1:0] pending;
  logic [IDW-1:0]     best_id;
  logic [1:0]         best_level;

  assign pending[0] = 1'b0;

  for (genvar s = 1; s < SOURCES; s++) begin : g_source
    gateway #(.EDGE(EDGES[s])) u_gateway (
        .clk,
        .rst_n,
        .line     (lines[s]),
        .claimed  (claim && irq && id == s),
        .completed(complete && complete_id == s),
        .pending  (pending[s])
    );
  end

  // The lowest number wins a tie.
  always_comb begin
    best_id    = '0;
    best_level = '0;
    for (int i = 0; i < SOURCES; i++) begin
      if (pending[i] && enable[i] && levels[2*i+:2] > best_level) begin
        best_id    = IDW'(i);
        best_level = levels[2*i+:2];
      end
    end
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      id  <= '0;
      irq <= 1'b0;
    end else begin
      id  <= best_id;
      irq <= best_level > threshold && !claim;
    end
  end
endmodule

module gateway #(
    parameter bit EDGE = 1'b0
) (
    input  logic clk,
    input  logic rst_n,
    input  logic line,
    input  logic claimed,
    input  logic completed,
    output logic pending
);
  logic previous, in_service, request;

  assign request = EDGE ? line && !previous : line;

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      previous   <= 1'b0;
      pending    <= 1'b0;
      in_service <= 1'b0;
    end else begin
      previous <= line;
      if (claimed) pending <= 1'b0;
      else if (request && !in_service) pending <= 1'b1;
      if (claimed) in_service <= 1'b1;
      else if (completed) in_service <= 1'b0;
    end
  end
endmodule
