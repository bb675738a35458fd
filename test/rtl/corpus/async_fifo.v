// Dual-clock FIFO. Gray-coded pointers cross the domains through two flops.

module async_fifo (wclk, wrst_n, winc, wdata, wfull, rclk, rrst_n, rinc, rdata, rempty, rlevel);
  parameter DW = 16;
  parameter AW = 4;

  input           wclk, wrst_n, winc;
  input  [DW-1:0] wdata;
  output          wfull;
  input           rclk, rrst_n, rinc;
  output [DW-1:0] rdata;
  output          rempty;
  output [AW:0]   rlevel;

  wire [AW:0] wbin, wgray, wgray_next, wgray_in_r;
  wire [AW:0] rbin, rgray, rgray_next, rgray_in_w;
  reg         wfull, rempty;

  wire write = winc & ~wfull;
  wire read  = rinc & ~rempty;

  function [AW:0] to_binary;
    input [AW:0] gray;
    integer i;
    begin
      for (i = 0; i <= AW; i = i + 1)
        to_binary[i] = ^(gray >> i);
    end
  endfunction

  gray_pointer #(AW + 1) u_wptr (wclk, wrst_n, write, wbin, wgray, wgray_next);
  gray_pointer #(AW + 1) u_rptr (rclk, rrst_n, read, rbin, rgray, rgray_next);

  two_flops #(.N(AW + 1)) u_w2r (.clk(rclk), .rst_n(rrst_n), .d(wgray), .q(wgray_in_r));
  two_flops #(.N(AW + 1)) u_r2w (.clk(wclk), .rst_n(wrst_n), .d(rgray), .q(rgray_in_w));

  reg [DW-1:0] ram [0:(1<<AW)-1];

  always @(posedge wclk)
    if (write) ram[wbin[AW-1:0]] <= wdata;

  assign rdata  = ram[rbin[AW-1:0]];
  assign rlevel = to_binary(wgray_in_r) - rbin;

  // Full: one lap ahead, which in Gray code inverts the top two bits.
  always @(posedge wclk or negedge wrst_n)
    if (!wrst_n) wfull <= 1'b0;
    else         wfull <= wgray_next == {~rgray_in_w[AW:AW-1], rgray_in_w[AW-2:0]};

  always @(posedge rclk or negedge rrst_n)
    if (!rrst_n) rempty <= 1'b1;
    else         rempty <= rgray_next == wgray_in_r;
endmodule

module gray_pointer #(parameter N = 5) (
  input              clk,
  input              rst_n,
  input              step,
  output reg [N-1:0] bin,
  output reg [N-1:0] gray,
  output     [N-1:0] gray_next
);
  wire [N-1:0] bin_next = bin + {{(N-1){1'b0}}, step};
  assign gray_next = (bin_next >> 1) ^ bin_next;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) {bin, gray} <= 0;
    else        {bin, gray} <= {bin_next, gray_next};
endmodule

module two_flops #(parameter N = 1) (
  input              clk,
  input              rst_n,
  input      [N-1:0] d,
  output reg [N-1:0] q
);
  (* async_reg = "true" *) reg [N-1:0] meta;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      meta <= {N{1'b0}};
      q    <= {N{1'b0}};
    end else begin
      meta <= d;
      q    <= meta;
    end
endmodule
