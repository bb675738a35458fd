// Turns RGB pixels to grey, blurs or sharpens along the line, and adds a brightness with clamping.

package pixel_pkg;
  typedef struct packed {
    logic [7:0] red;
    logic [7:0] green;
    logic [7:0] blue;
  } rgb_t;

  typedef enum logic [1:0] {PASS, BLUR, SHARPEN, BINARY} mode_e;
endpackage

module pixel_filter #(
    parameter bit INVERT = 1'b0
) (
    input  logic              clk,
    input  logic              rst,
    input  logic [1:0]        mode,
    input  logic signed [7:0] brightness,
    input  logic [7:0]        cutoff,
    input  logic              in_valid,
    input  logic              line_start,
    input  pixel_pkg::rgb_t   pixel,
    output logic              out_valid,
    output logic [7:0]        grey,
    output logic              clipped
);
  function automatic logic [7:0] clamp(input logic signed [10:0] level);
    if (level < 0) clamp = 8'd0;
    else if (level > 255) clamp = 8'd255;
    else clamp = level[7:0];
  endfunction

  logic [10:0] weighted;
  logic [7:0]  luma, left, centre, right;
  logic [8:0]  sides;
  logic [9:0]  blurred;
  logic [1:0]  valid_pipe;
  logic signed [10:0] filtered, adjusted;

  assign weighted = 2 * pixel.red + 5 * pixel.green + pixel.blue;
  assign luma     = weighted[10:3];

  // The first pixel of a line stands in for its missing neighbours.
  always_ff @(posedge clk) begin
    if (in_valid) begin
      right  <= luma;
      centre <= line_start ? luma : right;
      left   <= line_start ? luma : centre;
    end
  end

  assign sides   = left + right;
  assign blurred = sides + {centre, 1'b0};

  always_comb begin
    unique case (mode)
      pixel_pkg::PASS:    filtered = {3'b0, centre};
      pixel_pkg::BLUR:    filtered = {3'b0, blurred[9:2]};
      pixel_pkg::SHARPEN: filtered = 3 * centre - sides;
      pixel_pkg::BINARY:  filtered = centre >= cutoff ? 11'd255 : 11'd0;
      default:            filtered = 'x;
    endcase
  end

  assign adjusted  = filtered + brightness;
  assign out_valid = valid_pipe[1];

  always_ff @(posedge clk) begin
    valid_pipe <= rst ? 2'b00 : {valid_pipe[0], in_valid};
    grey       <= clamp(adjusted) ^ {8{INVERT}};
    clipped    <= adjusted < 0 || adjusted > 255;
  end
endmodule
