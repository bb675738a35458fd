// UART with eight data bits, optional even parity and 16x oversampling.

module uart #(
    parameter PARITY = 0
) (
    input         clk,
    input         reset,
    input  [11:0] divisor,
    input         loopback,
    input  [7:0]  tx_data,
    input         tx_start,
    output        tx_busy,
    output        txd,
    input         rxd,
    output [7:0]  rx_data,
    output        rx_valid,
    output        rx_error
);
    reg  [11:0] baud;
    wire        tick = baud == 12'd0;

    always @(posedge clk)
        if (reset || tick) baud <= divisor;
        else               baud <= baud - 12'd1;

    uart_send #(.PARITY(PARITY)) sender (
        .clk(clk), .reset(reset), .tick(tick), .data(tx_data), .start(tx_start),
        .send_break(1'b0), .busy(tx_busy), .line(txd)
    );

    uart_receive #(.PARITY(PARITY)) receiver (
        .clk(clk), .reset(reset), .tick(tick), .line(loopback ? txd : rxd),
        .data(rx_data), .valid(rx_valid), .error(rx_error), .saw_break()
    );
endmodule

module uart_send #(parameter PARITY = 0) (
    input       clk,
    input       reset,
    input       tick,
    input [7:0] data,
    input       start,
    input       send_break,
    output      busy,
    output      line
);
    reg [9:0] frame;
    reg [3:0] bits_left;
    reg [3:0] phase;

    assign busy = bits_left != 0;
    assign line = frame[0] & ~send_break;

    always @(posedge clk) begin
        if (reset) begin
            frame     <= 10'h3ff;
            bits_left <= 0;
            phase     <= 0;
        end else if (start && !busy) begin
            frame     <= {PARITY ? ^data : 1'b1, data, 1'b0};
            bits_left <= PARITY ? 4'd11 : 4'd10;
            phase     <= 0;
        end else if (busy && tick) begin
            phase <= phase + 1;
            if (phase == 15) begin
                frame     <= {1'b1, frame[9:1]};
                bits_left <= bits_left - 1;
            end
        end
    end
endmodule

module uart_receive #(parameter PARITY = 0) (
    input            clk,
    input            reset,
    input            tick,
    input            line,
    output reg [7:0] data,
    output reg       valid,
    output reg       error,
    output reg       saw_break
);
    localparam IDLE = 3'd0, START = 3'd1, DATA = 3'd2, CHECK = 3'd3, STOP = 3'd4;

    reg [2:0] state;
    reg [1:0] sync;
    reg [3:0] sample;
    reg [2:0] index;
    reg       bad_parity;

    wire rx     = sync[1];
    wire middle = tick && sample == 4'd7;

    always @(posedge clk) sync <= {sync[0], line};

    always @(posedge clk) begin
        valid     <= 1'b0;
        error     <= 1'b0;
        saw_break <= 1'b0;
        if (tick) sample <= sample + 4'd1;

        case (state)
            IDLE: begin
                sample     <= 4'd0;
                index      <= 3'd0;
                bad_parity <= 1'b0;
                if (!rx) state <= START;
            end
            START: if (middle) state <= rx ? IDLE : DATA;
            DATA: if (middle) begin
                data  <= {rx, data[7:1]};
                index <= index + 3'd1;
                if (index == 3'd7) state <= PARITY ? CHECK : STOP;
            end
            CHECK: if (middle) begin
                bad_parity <= ^{data, rx};
                state      <= STOP;
            end
            STOP: if (middle) begin
                if (rx && !bad_parity) valid <= 1'b1;
                else                   error <= 1'b1;
                saw_break <= !rx && data == 8'h00;
                state     <= IDLE;
            end
            default: state <= IDLE;
        endcase

        if (reset) state <= IDLE;
    end
endmodule
