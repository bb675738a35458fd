// A three-way priority arbiter, with one mistake that simulation cannot show.
module arbiter (
    input  [2:0] request,
    input        enable,
    output [2:0] grant,
    output       busy
);
  wire idle0, idle1, second, third, overlap;

  not (idle0, request[0]);
  not (idle1, request[1]);

  and (grant[0], enable, request[0]);
  and (second, idle0, request[1]);
  and (grant[1], enable, second);
  and (third, idle0, idle1, request[2]);
  and (grant[2], enable, third);

  // Whenever two requests overlap, one of them is granted anyway.
  // The quick fix on `overlap` removes it, and the warning goes.
  and (overlap, enable, request[1], request[2]);
  or  (busy, grant[0], grant[1], grant[2], overlap);
endmodule
