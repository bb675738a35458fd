// Wishbone GPIO block with tri-state pads and edge interrupts.

`define GPIO_IRQ
`define GPIO_IN      3'd0
`define GPIO_OUT     3'd1
`define GPIO_DIR     3'd2
`define GPIO_MASK    3'd3
`define GPIO_EDGE    3'd4
`define GPIO_PENDING 3'd5
`define GPIO_ID      3'd7

module wb_gpio #(
    parameter        PINS      = 12,
    parameter [15:0] CAN_DRIVE = 16'h0ff3,
    parameter [31:0] ID        = 32'h4750_0102
) (
    input  wire            wb_clk_i,
    input  wire            wb_rst_i,
    input  wire            wb_cyc_i,
    input  wire            wb_stb_i,
    input  wire            wb_we_i,
    input  wire [31:0]     wb_adr_i,
    input  wire [3:0]      wb_sel_i,
    input  wire [31:0]     wb_dat_i,
    output reg  [31:0]     wb_dat_o,
    output reg             wb_ack_o,
    output wire            wb_err_o,
    output wire            irq_o,
    inout  wire [PINS-1:0] pad
);
    reg [PINS-1:0] out, dir, meta, pins;

    wire [2:0]  index  = wb_adr_i[4:2];
    wire        access = wb_cyc_i & wb_stb_i & ~wb_ack_o;
    wire        write  = access & wb_we_i;
    wire [15:0] lanes  = {{8{wb_sel_i[1]}}, {8{wb_sel_i[0]}}};
    wire [15:0] data   = wb_dat_i[15:0] & lanes;

    assign wb_err_o = 1'b0;

    genvar p;
    generate
        for (p = 0; p < PINS; p = p + 1) begin : pads
            assign pad[p] = (dir[p] && CAN_DRIVE[p]) ? out[p] : 1'bz;
        end
    endgenerate

    always @(posedge wb_clk_i) begin
        meta     <= pad;
        pins     <= meta;
        wb_ack_o <= access & ~wb_rst_i;
    end

    always @(posedge wb_clk_i) begin
        if (wb_rst_i) begin
            out <= 0;
            dir <= 0;
        end else if (write) begin
            if (index == `GPIO_OUT) out <= (out & ~lanes) | data;
            if (index == `GPIO_DIR) dir <= (dir & ~lanes) | data;
        end
    end

`ifdef GPIO_IRQ
    reg  [PINS-1:0] mask, rising, pending, last;
    wire [PINS-1:0] events = (rising & pins & ~last) | (~rising & ~pins & last);
    wire [PINS-1:0] clear  = (write && index == `GPIO_PENDING) ? data[PINS-1:0] : {PINS{1'b0}};

    always @(posedge wb_clk_i) begin
        last <= pins;
        if (wb_rst_i) begin
            mask    <= 0;
            rising  <= 0;
            pending <= 0;
        end else begin
            pending <= (pending & ~clear) | events;
            if (write)
                case (index)
                    `GPIO_MASK: mask   <= (mask & ~lanes) | data;
                    `GPIO_EDGE: rising <= (rising & ~lanes) | data;
                    default: ;
                endcase
        end
    end

    assign irq_o = |(pending & mask);
`else
    assign irq_o = 1'b0;
`endif

    always @(posedge wb_clk_i) begin
        wb_dat_o <= 32'd0;
        case (index)
            `GPIO_IN:      wb_dat_o[PINS-1:0] <= pins;
            `GPIO_OUT:     wb_dat_o[PINS-1:0] <= out;
            `GPIO_DIR:     wb_dat_o[PINS-1:0] <= dir;
`ifdef GPIO_IRQ
            `GPIO_MASK:    wb_dat_o[PINS-1:0] <= mask;
            `GPIO_EDGE:    wb_dat_o[PINS-1:0] <= rising;
            `GPIO_PENDING: wb_dat_o[PINS-1:0] <= pending;
`endif
            `GPIO_ID:      wb_dat_o <= ID;
        endcase
    end
endmodule
