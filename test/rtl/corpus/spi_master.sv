// SPI master for all four modes, with a programmable clock and one-hot chip selects.

module spi_master #(
    parameter int SLAVES    = 3,
    parameter bit LSB_FIRST = 1'b0
) (
    input  logic              clk,
    input  logic              rst,
    input  logic [7:0]        half_period,
    input  logic              cpol,
    input  logic              cpha,
    input  logic [1:0]        slave,
    input  logic              start,
    input  logic              keep_selected,
    input  logic [7:0]        tx_byte,
    output logic [7:0]        rx_byte,
    output logic              busy,
    output logic              done,
    output logic              sclk,
    output logic              mosi,
    input  logic              miso,
    output logic [SLAVES-1:0] cs_n
);
  typedef enum logic [2:0] {IDLE, SETUP, LEADING, TRAILING, HOLD} state_t;

  state_t     state;
  logic [7:0] divider;
  logic [7:0] shifter;
  logic [2:0] bits_sent;
  logic       tick, sample, launch;

  wire next_bit = LSB_FIRST ? shifter[0] : shifter[7];

  assign busy    = state != IDLE;
  assign tick    = divider == half_period;
  assign sample  = tick && state == (cpha ? TRAILING : LEADING);
  assign launch  = tick && (cpha ? state == LEADING : state == SETUP || state == TRAILING);
  assign rx_byte = shifter;

  always_ff @(posedge clk) begin
    if (!busy || tick) divider <= '0;
    else divider <= divider + 1;
  end

  always_ff @(posedge clk) begin
    if (start && !busy) shifter <= tx_byte;
    else if (sample) shifter <= LSB_FIRST ? {miso, shifter[7:1]} : {shifter[6:0], miso};
    if (launch) mosi <= next_bit;
  end

  always_ff @(posedge clk) begin
    done <= 1'b0;
    if (rst) begin
      state     <= IDLE;
      bits_sent <= '0;
      sclk      <= 1'b0;
      cs_n      <= '1;
    end else begin
      unique case (state)
        IDLE: begin
          sclk <= cpol;
          if (start) begin
            for (int i = 0; i < SLAVES; i++) cs_n[i] <= slave != i;
            state <= SETUP;
          end
        end
        SETUP: if (tick) state <= LEADING;
        LEADING: if (tick) begin
          sclk  <= !cpol;
          state <= TRAILING;
        end
        TRAILING: if (tick) begin
          sclk      <= cpol;
          bits_sent <= bits_sent + 1;
          state     <= bits_sent == 3'd7 ? HOLD : LEADING;
        end
        HOLD: if (tick) begin
          if (!keep_selected) cs_n <= '1;
          done  <= 1'b1;
          state <= IDLE;
        end
        default: state <= IDLE;
      endcase
    end
  end
endmodule
