// A kitchen timer in RTL, with three mistakes for FaultLens to find.
module timer (
    input clk,
    input rst,
    input start,
    input stop,
    input tick,
    output reg running,
    output ring
);
  reg [7:0] seconds;
  wire last = seconds == 9;
  wire halfway = seconds == 5;

  assign ring = running && last;

  always @(posedge clk)
    if (rst || stop) running <= 0;
    else if (start && stop) running <= !running;
    else if (start) running <= 1;

  always @(posedge clk)
    if (rst || last) seconds <= 0;
    else if (running && tick) seconds <= seconds + 1;
endmodule
