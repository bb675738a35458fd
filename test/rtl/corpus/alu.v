// A 16-bit ALU with flags, saturation and a count of leading zeros.

`define ALU_ADD  4'h0
`define ALU_ADC  4'h1
`define ALU_SUB  4'h2
`define ALU_SBC  4'h3
`define ALU_AND  4'h4
`define ALU_OR   4'h5
`define ALU_XOR  4'h6
`define ALU_SHL  4'h7
`define ALU_SHR  4'h8
`define ALU_SAR  4'h9
`define ALU_MIN  4'ha
`define ALU_MUL  4'hb
`define ALU_CLZ  4'hc
`define ALU_BYTE 4'hd
`define MSB(x) x[15]

module alu #(
	parameter HAS_MUL = 0
) (
	input  wire [3:0]  op,
	input  wire [15:0] a,
	input  wire [15:0] b,
	input  wire        carry_in,
	input  wire        saturate,
	output reg  [15:0] y,
	output wire        zero,
	output wire        negative,
	output wire        carry,
	output wire        overflow,
	output wire        illegal
);
	wire        subtract = op[1];
	wire [15:0] addend   = subtract ? ~b : b;
	wire        cin      = op[0] ? carry_in : subtract;
	wire [16:0] sum      = {1'b0, a} + {1'b0, addend} + {16'b0, cin};
	wire        is_arith = op[3:2] == 2'b00;
	wire        wrapped  = (`MSB(a) == `MSB(addend)) && (`MSB(sum) != `MSB(a));
	wire [15:0] limit    = a[15] ? 16'h8000 : 16'h7fff;

	// Of the low byte only.
	reg [3:0] zeros;
	always @* begin
		casez (a[7:0])
			8'b1???????: zeros = 4'd0;
			8'b01??????: zeros = 4'd1;
			8'b001?????: zeros = 4'd2;
			8'b0001????: zeros = 4'd3;
			8'b00001???: zeros = 4'd4;
			8'b000001??: zeros = 4'd5;
			8'b0000001?: zeros = 4'd6;
			8'b00000001: zeros = 4'd7;
			default:     zeros = 4'd8;
		endcase
	end

	always @* begin
		case (op)
			`ALU_ADD, `ALU_ADC,
			`ALU_SUB, `ALU_SBC: y = (saturate && wrapped) ? limit : sum[15:0];
			`ALU_AND:  y = a & b;
			`ALU_OR:   y = a | b;
			`ALU_XOR:  y = a ^ b;
			`ALU_SHL:  y = a << b[3:0];
			`ALU_SHR:  y = a >> b[3:0];
			`ALU_SAR:  y = $signed(a) >>> b[3:0];
			`ALU_MIN:  y = (a < b) ? a : b;
			`ALU_MUL:  y = HAS_MUL ? a[7:0] * b[7:0] : 16'h0000;
			`ALU_CLZ:  y = {12'b0, zeros};
			`ALU_BYTE: y = a & 16'h00ff;
			default:   y = 16'hxxxx;
		endcase
	end

	assign zero     = ~|y;
	assign negative = `MSB(y);
	assign carry    = is_arith & sum[16];
	assign overflow = is_arith & wrapped;
	assign illegal  = op > `ALU_BYTE || (!HAS_MUL && op == `ALU_MUL);
endmodule
