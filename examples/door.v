// A lift door. Nothing leads to NUDGE any more: an obstacle was meant to, but reopens the door instead.
module door (
    input  wire clk,
    input  wire rst_n,
    input  wire call,
    input  wire obstacle,
    input  wire at_open,
    input  wire at_shut,
    output wire pull,
    output wire push,
    output wire buzzer
);
  localparam [2:0] SHUT = 0, OPENING = 1, OPEN = 2, CLOSING = 3, NUDGE = 4;

  reg [2:0] state;
  reg [2:0] dwell;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      state <= SHUT;
      dwell <= 0;
    end else
      case (state)
        SHUT:    if (call) state <= OPENING;
        OPENING: if (at_open) state <= OPEN;
        OPEN:
          if (call) dwell <= 0;
          else if (dwell != 5) dwell <= dwell + 1;
          else begin
            dwell <= 0;
            state <= CLOSING;
          end
        CLOSING:
          if (obstacle || call) state <= OPENING;
          else if (at_shut) state <= SHUT;
        NUDGE:   if (at_shut) state <= SHUT;
        default: state <= SHUT;
      endcase

  assign pull   = state == OPENING;
  assign push   = state == CLOSING || state == NUDGE;
  assign buzzer = state == NUDGE;
endmodule
