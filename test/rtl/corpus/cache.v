// Direct-mapped write-through cache: 256 lines of four words, in block RAM.

module cache #(
    parameter INDEX_BITS    = 8,
    parameter UNCACHED_BASE = 24'hf0_0000,
    parameter COUNT_MISSES  = 0
) (
    input  wire        clk,
    input  wire        rst,
    input  wire        invalidate,
    // The processor holds a request until cpu_done.
    input  wire        cpu_req,
    input  wire        cpu_we,
    input  wire [23:0] cpu_addr,
    input  wire [31:0] cpu_wdata,
    output wire [31:0] cpu_rdata,
    output wire        cpu_done,
    output wire        mem_req,
    output wire        mem_we,
    output wire [23:0] mem_addr,
    output wire [31:0] mem_wdata,
    input  wire [31:0] mem_rdata,
    input  wire        mem_ack,
    output reg  [15:0] misses
);
    localparam TAG_BITS = 20 - INDEX_BITS;
    localparam CLEAR = 3'd0, IDLE = 3'd1, LOOKUP = 3'd2, REFILL = 3'd3, THROUGH = 3'd4;

    reg [2:0]            state;
    reg [1:0]            beat;
    reg [INDEX_BITS-1:0] sweep;

    wire [TAG_BITS-1:0]   tag   = cpu_addr[23 -: TAG_BITS];
    wire [INDEX_BITS-1:0] index = cpu_addr[4 +: INDEX_BITS];
    wire [TAG_BITS:0]     entry;
    wire [31:0]           word;

    wire clearing  = state == CLEAR;
    wire refilling = state == REFILL;
    wire through   = state == THROUGH;
    wire uncached  = cpu_addr >= UNCACHED_BASE;
    wire hit       = entry[TAG_BITS] && entry[TAG_BITS-1:0] == tag;
    wire filled    = refilling && mem_ack && beat == 2'd3;
    wire bypass    = cpu_we || uncached;
    wire [1:0] column = refilling ? beat : cpu_addr[3:2];

    block_ram #(.AW(INDEX_BITS), .DW(TAG_BITS + 1)) tags (
        .clk(clk), .en(1'b1), .we(clearing || filled),
        .addr(clearing ? sweep : index), .d({!clearing, tag}), .q(entry)
    );

    block_ram #(.AW(INDEX_BITS + 2), .DW(32)) words (
        .clk(clk), .en(1'b1), .we(mem_ack && (refilling || (mem_we && hit))),
        .addr({index, column}), .d(refilling ? mem_rdata : cpu_wdata), .q(word)
    );

    assign mem_req   = refilling || through;
    assign mem_we    = through && cpu_we;
    assign mem_addr  = {cpu_addr[23:4], column, 2'b00};
    assign mem_wdata = cpu_wdata;
    assign cpu_rdata = through ? mem_rdata : word;
    assign cpu_done  = (state == LOOKUP && hit && !bypass) || (through && mem_ack);

    always @(posedge clk) begin
        if (rst) begin
            state  <= CLEAR;
            sweep  <= 0;
            beat   <= 0;
            misses <= 0;
        end else begin
            case (state)
                CLEAR: begin
                    sweep <= sweep + 1;
                    if (&sweep) state <= IDLE;
                end
                IDLE: begin
                    if (invalidate)   state <= CLEAR;
                    else if (cpu_req) state <= LOOKUP;
                end
                LOOKUP: begin
                    if (bypass) begin
                        state <= THROUGH;
                    end else if (hit) begin
                        state <= IDLE;
                    end else begin
                        state <= REFILL;
                        if (COUNT_MISSES) misses <= misses + 1;
                    end
                end
                REFILL: begin
                    if (mem_ack) beat <= beat + 1;
                    if (filled) state <= IDLE;
                end
                THROUGH: if (mem_ack) state <= IDLE;
                default: state <= CLEAR;
            endcase
        end
    end
endmodule

module block_ram #(parameter AW = 8, parameter DW = 8) (
    input  wire          clk,
    input  wire          en,
    input  wire          we,
    input  wire [AW-1:0] addr,
    input  wire [DW-1:0] d,
    output reg  [DW-1:0] q
);
    reg [DW-1:0] cells [0:2**AW-1];

    always @(posedge clk) begin
        if (en) begin
            if (we) cells[addr] <= d;
            q <= cells[addr];
        end
    end
endmodule
