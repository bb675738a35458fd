// Byte-level I2C master with open-drain pads and clock stretching. Each bit takes four quarters.

module i2c_master
  #(parameter QUARTER = 125,
    parameter STRETCH = 1)
   (input            clk,
    input            arst,
    input            cmd_start,
    input            cmd_stop,
    input            cmd_write,
    input            cmd_read,
    input            send_nack,
    input      [7:0] din,
    output     [7:0] dout,
    output reg       got_nack,
    output reg       lost,
    output           ready,
    inout            scl,
    inout            sda);

   localparam [4:0] S_IDLE  = 5'b00001,
                    S_START = 5'b00010,
                    S_BITS  = 5'b00100,
                    S_ACK   = 5'b01000,
                    S_STOP  = 5'b10000;

   reg [4:0]  state;
   reg [15:0] timer;
   reg [1:0]  quarter;
   reg [2:0]  bit_no;
   reg [7:0]  shift;
   reg        reading;
   reg        scl_low, sda_low;
   reg [1:0]  scl_sync, sda_sync;

   assign scl   = scl_low ? 1'b0 : 1'bz;
   assign sda   = sda_low ? 1'b0 : 1'bz;
   assign dout  = shift;
   assign ready = state == S_IDLE;

   wire sda_in    = sda_sync[1];
   wire stretched = STRETCH && !scl_low && !scl_sync[1];
   wire step      = timer == QUARTER - 1;

   always @(posedge clk) begin
      scl_sync <= {scl_sync[0], scl};
      sda_sync <= {sda_sync[0], sda};
   end

   always @(posedge clk or posedge arst)
     if (arst)
       timer <= 16'd0;
     else if (ready || step)
       timer <= 16'd0;
     else if (!stretched)
       timer <= timer + 16'd1;

   always @(posedge clk or posedge arst)
     if (arst) begin
        state    <= S_IDLE;
        quarter  <= 2'd0;
        bit_no   <= 3'd0;
        shift    <= 8'd0;
        reading  <= 1'b0;
        scl_low  <= 1'b0;
        sda_low  <= 1'b0;
        got_nack <= 1'b0;
        lost     <= 1'b0;
     end else if (ready) begin
        if (cmd_start) begin
           state <= S_START;
           lost  <= 1'b0;
        end else if (cmd_write || cmd_read) begin
           state   <= S_BITS;
           reading <= cmd_read;
           shift   <= din;
        end else if (cmd_stop)
          state <= S_STOP;
     end else if (step) begin
        quarter <= quarter + 2'd1;
        case (state)
          S_START:
            case (quarter)
              2'd0: sda_low <= 1'b0;
              2'd1: scl_low <= 1'b0;
              2'd2: sda_low <= 1'b1;
              2'd3: begin
                 scl_low <= 1'b1;
                 state   <= S_IDLE;
              end
            endcase
          S_BITS:
            case (quarter)
              2'd0: sda_low <= !reading && !shift[7];
              2'd1: scl_low <= 1'b0;
              2'd2: begin
                 shift <= {shift[6:0], sda_in};
                 if (!reading && shift[7] && !sda_in) lost <= 1'b1;
              end
              default: begin
                 scl_low <= 1'b1;
                 bit_no  <= bit_no + 3'd1;
                 if (&bit_no) state <= S_ACK;
              end
            endcase
          S_ACK:
            if (quarter == 2'd0)
              sda_low <= reading && !send_nack;
            else if (quarter == 2'd1)
              scl_low <= 1'b0;
            else if (quarter == 2'd2)
              got_nack <= sda_in;
            else begin
               scl_low <= 1'b1;
               state   <= S_IDLE;
            end
          S_STOP:
            case (quarter)
              2'd0:    sda_low <= 1'b1;
              2'd1:    scl_low <= 1'b0;
              2'd2:    sda_low <= 1'b0;
              2'd3:    state   <= S_IDLE;
              default: state   <= 5'bxxxxx;
            endcase
          default: state <= S_IDLE;
        endcase
     end
endmodule
