// Round-robin arbiter. A grant lasts until its request drops, or twelve cycles unless it is locked.

module rr_arbiter #(
    parameter N           = 4,
    parameter ROUND_ROBIN = 1
) (
    input                      clk,
    input                      rst_n,
    input      [N-1:0]         req,
    input      [N-1:0]         lock,
    output reg [N-1:0]         grant,
    output reg [$clog2(N)-1:0] owner,
    output                     busy
);
    reg  [N-1:0] mask;
    reg  [3:0]   tenure;
    wire [N-1:0] first_masked, first_any, above_masked, above_any;
    wire         any_masked;

    lowest_one #(.N(N)) pick_masked (
        .in(req & mask), .out(first_masked), .above(above_masked), .any(any_masked)
    );
    lowest_one #(.N(N)) pick_any (
        .in(req), .out(first_any), .above(above_any), .any()
    );

    wire use_mask = ROUND_ROBIN != 0 && any_masked;
    wire wanted   = |(grant & req);
    wire locked   = |(grant & lock);
    wire expired  = tenure == 4'd11;
    wire keep     = wanted && (locked || !expired);

    assign busy = |grant;

    always @(posedge clk or negedge rst_n) begin
        if (!rst_n) begin
            grant <= {N{1'b0}};
            mask  <= {N{1'b1}};
        end else if (!keep) begin
            grant <= use_mask ? first_masked : first_any;
            mask  <= use_mask ? above_masked : above_any;
        end
    end

    always @(posedge clk or negedge rst_n) begin
        if (!rst_n)        tenure <= 4'd0;
        else if (!keep)    tenure <= 4'd0;
        else if (!expired) tenure <= tenure + 4'd1;
    end

    integer k;
    always @(*) begin
        owner = 0;
        for (k = 0; k < N; k = k + 1)
            if (grant[k]) owner = k;
    end

`ifdef ARBITER_TRACE
    always @(posedge clk)
        if (!keep) $display("%m: requests %b", req);
`endif
endmodule

module lowest_one #(parameter N = 4) (
    input  [N-1:0] in,
    output [N-1:0] out,
    output [N-1:0] above,
    output         any
);
    wire [N:0] seen;
    assign seen[0] = 1'b0;

    genvar i;
    generate
        for (i = 0; i < N; i = i + 1) begin : stage
            assign out[i]    = in[i] & ~seen[i];
            assign seen[i+1] = in[i] | seen[i];
        end
    endgenerate

    assign above = seen[N-1:0];
    assign any   = seen[N];
endmodule
