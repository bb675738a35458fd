// APB timer: a prescaled down-counter that reloads or stops at zero, with an optional input capture.

package timer_regs;
  localparam logic [7:0] CONTROL = 8'h00;
  localparam logic [7:0] RELOAD  = 8'h04;
  localparam logic [7:0] COUNT   = 8'h08;
  localparam logic [7:0] STATUS  = 8'h0c;
  localparam logic [7:0] CAPTURE = 8'h10;

  typedef struct packed {
    logic [3:0] prescale;
    logic       irq_enable;
    logic       one_shot;
    logic       run;
  } control_t;
endpackage

module apb_timer #(
    parameter int WIDTH       = 24,
    parameter bit HAS_CAPTURE = 1'b0
) (
    input  logic        pclk,
    input  logic        presetn,
    input  logic        psel,
    input  logic        penable,
    input  logic        pwrite,
    input  logic [11:0] paddr,
    input  logic [2:0]  pprot,
    input  logic [31:0] pwdata,
    output logic [31:0] prdata,
    output logic        pready,
    output logic        pslverr,
    input  logic        capture,
    output logic        irq
);
  timer_regs::control_t control;
  logic [WIDTH-1:0] reload, count, captured;
  logic [3:0]       prescaler;
  logic [7:0]       offset;
  logic             expired, mapped, write, tick, at_zero;

  assign offset  = paddr[7:0] & 8'hfc;
  assign write   = psel && penable && pwrite;
  assign tick    = control.run && prescaler == control.prescale;
  assign at_zero = count == '0;
  assign pready  = 1'b1;
  assign pslverr = psel && penable && !mapped;
  assign irq     = expired & control.irq_enable;

  always_ff @(posedge pclk, negedge presetn) begin
    if (!presetn) prescaler <= '0;
    else if (tick || !control.run) prescaler <= '0;
    else prescaler <= prescaler + 4'd1;
  end

  always_ff @(posedge pclk, negedge presetn) begin
    if (!presetn) begin
      control <= '0;
      reload  <= '1;
      count   <= '1;
      expired <= 1'b0;
    end else begin
      if (tick) begin
        count <= at_zero ? reload : count - 1'b1;
        if (at_zero && control.one_shot) control.run <= 1'b0;
      end
      if (write) begin
        case (offset)
          timer_regs::CONTROL: control <= pwdata[6:0];
          timer_regs::RELOAD:  reload <= pwdata[WIDTH-1:0];
          timer_regs::COUNT:   count <= pwdata[WIDTH-1:0];
          timer_regs::STATUS:  expired <= expired & ~pwdata[0];
          default: ;
        endcase
      end
      // An expiry wins over a write that clears the flag.
      if (tick && at_zero) expired <= 1'b1;
    end
  end

  always_ff @(posedge pclk, negedge presetn) begin
    if (!presetn) captured <= '0;
    else if (HAS_CAPTURE && capture) captured <= count;
  end

  always_comb begin
    prdata = '0;
    mapped = 1'b1;
    unique case (offset)
      timer_regs::CONTROL: prdata[6:0] = control;
      timer_regs::RELOAD:  prdata = 32'(reload);
      timer_regs::COUNT:   prdata = 32'(count);
      timer_regs::STATUS:  prdata[0] = expired;
      timer_regs::CAPTURE: prdata = 32'(captured);
      default:             mapped = 1'b0;
    endcase
  end
endmodule
