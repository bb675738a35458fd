// A main road, a side road with a car sensor, and a pedestrian crossing.

module traffic_light(clk, rst, second, car, button, emergency, night, main, side, walk);
input clk;
input rst;
input second;    // one pulse a second
input car;
input button;
input emergency;
input night;
output reg [2:0] main;
output reg [2:0] side;
output reg walk;

parameter RED = 3'b100, AMBER = 3'b010, GREEN = 3'b001, DARK = 3'b000;
parameter MAIN_GO = 0, MAIN_SLOW = 1, SIDE_GO = 2, SIDE_SLOW = 3, CROSSING = 4, FLASHING = 5;

reg [2:0] state, next;
reg [4:0] elapsed;
reg waiting;
reg blink;

always @(state or elapsed or car or waiting or emergency or night)
begin
  next = state;
  case (state)
    MAIN_GO:
      if (night)
        next = FLASHING;
      else if (!emergency && elapsed >= 20 && (car || waiting))
        next = MAIN_SLOW;
    MAIN_SLOW:
      if (elapsed >= 3)
        next = waiting ? CROSSING : SIDE_GO;
    SIDE_GO:
      if (emergency || elapsed >= 15)
        next = SIDE_SLOW;
      else if (elapsed >= 5 && !car)
        next = SIDE_SLOW;
    SIDE_SLOW:
      if (elapsed >= 3)
        next = MAIN_GO;
    CROSSING:
      if (elapsed >= 10)
        next = car ? SIDE_GO : MAIN_GO;
    FLASHING:
      if (!night)
        next = MAIN_GO;
    default:
      next = FLASHING;
  endcase
end

always @(posedge clk)
  if (rst) state <= FLASHING;
  else state <= next;

always @(posedge clk)
  if (rst || next != state) elapsed <= 0;
  else if (second && elapsed < 20) elapsed <= elapsed + 1;

always @(posedge clk)
begin
  if (rst || state == CROSSING) waiting <= 0;
  else if (button) waiting <= 1;
end

always @(posedge clk)
  if (rst) blink <= 0;
  else if (second) blink <= ~blink;

always @(state or blink)
begin
  main = RED;
  side = RED;
  walk = 0;
  case (state)
    MAIN_GO:   main = GREEN;
    MAIN_SLOW: main = AMBER;
    SIDE_GO:   side = GREEN;
    SIDE_SLOW: side = AMBER;
    CROSSING:  walk = 1;
    FLASHING:
    begin
      main = blink ? AMBER : DARK;
      side = blink ? RED : DARK;
    end
  endcase
end
endmodule
