// A request latch with an acknowledge. If set_n and clear_n are let go together, nobody knows who wins.
module handshake (input set_n, clear_n, ready, output busy, ack);
  wire idle;
  nand #(2, 1) (busy, set_n, idle);
  nand #(2, 1) (idle, clear_n, busy);
  and #(1:2:3) (ack, busy, ready);
endmodule
