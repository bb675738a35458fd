// A multi-cycle RV32E processor in one module: machine mode, two interrupts,
// one memory port, and a serial multiplier and divider.

module risc_cpu #(
    parameter [31:0] RESET_PC       = 32'h0000_0000,
    parameter [31:0] HART_ID        = 0,
    parameter        ENABLE_MULDIV  = 1,
    parameter        ENABLE_COUNTER = 1,
    parameter        ENABLE_TRACE   = 0,
    parameter        CATCH_MISALIGN = 1
) (
    input  wire        clk,
    input  wire        resetn,

    output reg         mem_valid,
    output reg         mem_instr,
    input  wire        mem_ready,
    input  wire        mem_error,
    output wire [31:0] mem_addr,
    output reg  [31:0] mem_wdata,
    output reg  [3:0]  mem_wstrb,
    input  wire [31:0] mem_rdata,

    input  wire        irq_timer,
    input  wire        irq_external,
    output wire        sleeping,

    output reg         trace_valid,
    output reg  [31:0] trace_pc
);
    localparam [6:0] OP_LOAD   = 7'b0000011,
                     OP_FENCE  = 7'b0001111,
                     OP_IMM    = 7'b0010011,
                     OP_AUIPC  = 7'b0010111,
                     OP_STORE  = 7'b0100011,
                     OP_REG    = 7'b0110011,
                     OP_LUI    = 7'b0110111,
                     OP_BRANCH = 7'b1100011,
                     OP_JALR   = 7'b1100111,
                     OP_JAL    = 7'b1101111,
                     OP_SYSTEM = 7'b1110011;

    localparam [11:0] CSR_MSTATUS  = 12'h300,
                      CSR_MIE      = 12'h304,
                      CSR_MTVEC    = 12'h305,
                      CSR_MSCRATCH = 12'h340,
                      CSR_MEPC     = 12'h341,
                      CSR_MCAUSE   = 12'h342,
                      CSR_MIP      = 12'h344,
                      CSR_CYCLE    = 12'hc00,
                      CSR_INSTRET  = 12'hc02,
                      CSR_MHARTID  = 12'hf14;

    localparam [3:0] S_ISSUE   = 4'd0,
                     S_FETCH   = 4'd1,
                     S_DECODE  = 4'd2,
                     S_EXECUTE = 4'd3,
                     S_MEMORY  = 4'd4,
                     S_MULDIV  = 4'd5,
                     S_RETIRE  = 4'd6,
                     S_TRAP    = 4'd7,
                     S_SLEEP   = 4'd8;

    // ------------------------------------------------------------------
    // State

    reg [3:0]  state;
    reg [31:0] pc;
    reg [31:0] next_pc;
    reg [31:0] instr;
    reg [31:0] rs1_value;
    reg [31:0] rs2_value;
    reg [31:0] result;
    reg [31:0] address;
    reg [4:0]  cause;      // the top bit marks an interrupt
    reg [31:0] regs [0:15];

    reg        status_mie;
    reg        status_mpie;
    reg        enable_timer;
    reg        enable_external;
    reg [31:2] mtvec;
    reg [31:2] mepc;
    reg [31:0] mscratch;
    reg [4:0]  mcause;
    reg [31:0] cycles;
    reg [31:0] retired;

    assign mem_addr = address & 32'hffff_fffc;
    assign sleeping = state == S_SLEEP;

    // ------------------------------------------------------------------
    // Decoder

    wire [6:0]  opcode  = instr[6:0];
    wire [3:0]  rd      = instr[10:7];
    wire [2:0]  funct3  = instr[14:12];
    wire [3:0]  rs1     = instr[18:15];
    wire [3:0]  rs2     = instr[23:20];
    wire [6:0]  funct7  = instr[31:25];
    wire [11:0] funct12 = instr[31:20];

    wire is_load   = opcode == OP_LOAD;
    wire is_store  = opcode == OP_STORE;
    wire is_reg    = opcode == OP_REG;
    wire is_branch = opcode == OP_BRANCH;
    wire is_jal    = opcode == OP_JAL;
    wire is_jalr   = opcode == OP_JALR;
    wire is_system = opcode == OP_SYSTEM;
    wire is_muldiv = ENABLE_MULDIV && is_reg && funct7 == 7'b0000001;
    wire is_csr    = is_system && funct3[1:0] != 2'b00;
    wire is_priv   = is_system && funct3 == 3'b000;
    wire is_ecall  = is_priv && funct12 == 12'h000;
    wire is_ebreak = is_priv && funct12 == 12'h001;
    wire is_wfi    = is_priv && funct12 == 12'h105;
    wire is_mret   = is_priv && funct12 == 12'h302;

    reg [31:0] imm;
    always @* begin
        case (opcode)
            OP_LUI, OP_AUIPC:
                imm = {instr[31:12], 12'b0};
            OP_JAL:
                imm = {{12{instr[31]}}, instr[19:12], instr[20], instr[30:21], 1'b0};
            OP_BRANCH:
                imm = {{20{instr[31]}}, instr[7], instr[30:25], instr[11:8], 1'b0};
            OP_STORE:
                imm = {{21{instr[31]}}, instr[30:25], instr[11:7]};
            default:
                imm = {{21{instr[31]}}, instr[30:20]};
        endcase
    end

    reg csr_exists;
    reg legal;
    reg writes_rd;
    always @* begin
        legal     = 1'b1;
        writes_rd = 1'b1;
        case (opcode)
            OP_LUI, OP_AUIPC, OP_JAL: ;
            OP_JALR:
                legal = funct3 == 3'b000;
            OP_BRANCH: begin
                legal     = funct3[2:1] != 2'b01;
                writes_rd = 1'b0;
            end
            OP_LOAD:
                legal = funct3 != 3'b011 && funct3 < 3'b110;
            OP_STORE: begin
                legal     = funct3 < 3'b011;
                writes_rd = 1'b0;
            end
            OP_IMM: begin
                if (funct3 == 3'b001)
                    legal = funct7 == 7'b0000000;
                else if (funct3 == 3'b101)
                    legal = (funct7 & 7'b1011111) == 7'b0000000;
            end
            OP_REG: begin
                if (funct7 == 7'b0100000)
                    legal = funct3 == 3'b000 || funct3 == 3'b101;
                else
                    legal = funct7 == 7'b0000000 || is_muldiv;
            end
            OP_FENCE:
                writes_rd = 1'b0;
            OP_SYSTEM: begin
                legal     = is_csr ? csr_exists : (is_ecall || is_ebreak || is_wfi || is_mret);
                writes_rd = is_csr;
            end
            default:
                legal = 1'b0;
        endcase
    end

    // ------------------------------------------------------------------
    // Arithmetic and branches

    wire [31:0] operand       = (is_reg || is_branch) ? rs2_value : imm;
    wire [32:0] difference    = {1'b0, rs1_value} - {1'b0, operand};
    wire [31:0] total         = rs1_value + operand;
    wire        equal         = rs1_value == operand;
    wire        less_unsigned = difference[32];
    wire        less_signed   = (rs1_value[31] ^ operand[31]) ? rs1_value[31] : difference[31];
    wire [32:0] shift_in      = {instr[30] & rs1_value[31], rs1_value};
    wire [32:0] shifted_right = $signed(shift_in) >>> operand[4:0];

    reg [31:0] alu_out;
    always @* begin
        case (funct3)
            3'b000: alu_out = (is_reg && instr[30]) ? difference[31:0] : total;
            3'b001: alu_out = rs1_value << operand[4:0];
            3'b010: alu_out = {31'b0, less_signed};
            3'b011: alu_out = {31'b0, less_unsigned};
            3'b100: alu_out = rs1_value ^ operand;
            3'b101: alu_out = shifted_right[31:0];
            3'b110: alu_out = rs1_value | operand;
            3'b111: alu_out = rs1_value & operand;
        endcase
    end

    reg condition;
    always @* begin
        case (funct3[2:1])
            2'b00:   condition = equal;
            2'b10:   condition = less_signed;
            2'b11:   condition = less_unsigned;
            default: condition = 1'bx;
        endcase
    end

    wire [31:0] sequential = pc + 32'd4;
    wire [31:0] relative   = pc + imm;
    wire [31:0] target     = is_jalr ? total & ~32'd1 : relative;
    wire        jumps      = is_jal || is_jalr || (is_branch && (condition ^ funct3[0]));

    // ------------------------------------------------------------------
    // Loads and stores

    reg        misaligned;
    reg [3:0]  strobes;
    reg [31:0] store_data;
    always @* begin
        case (funct3[1:0])
            2'b00: begin
                misaligned = 1'b0;
                strobes    = 4'b0001 << total[1:0];
                store_data = {4{rs2_value[7:0]}};
            end
            2'b01: begin
                misaligned = total[0];
                strobes    = total[1] ? 4'b1100 : 4'b0011;
                store_data = {2{rs2_value[15:0]}};
            end
            default: begin
                misaligned = |total[1:0];
                strobes    = 4'b1111;
                store_data = rs2_value;
            end
        endcase
    end

    wire [15:0] load_half = address[1] ? mem_rdata[31:16] : mem_rdata[15:0];
    wire [7:0]  load_byte = address[0] ? load_half[15:8] : load_half[7:0];

    reg [31:0] load_data;
    always @* begin
        case (funct3)
            3'b000:  load_data = {{24{load_byte[7]}}, load_byte};
            3'b001:  load_data = {{16{load_half[15]}}, load_half};
            3'b100:  load_data = {24'b0, load_byte};
            3'b101:  load_data = {16'b0, load_half};
            default: load_data = mem_rdata;
        endcase
    end

    // ------------------------------------------------------------------
    // Multiplier and divider: one bit a cycle, on magnitudes

    reg [31:0] md_high;
    reg [31:0] md_low;
    reg [31:0] md_operand;
    reg [5:0]  md_steps;
    reg        md_negate;

    wire dividing   = funct3[2];
    wire a_signed   = dividing ? !funct3[0] : funct3[1] ^ funct3[0];
    wire b_signed   = dividing ? !funct3[0] : funct3[1:0] == 2'b01;
    wire a_negative = a_signed && rs1_value[31];
    wire b_negative = b_signed && rs2_value[31];
    wire md_done    = md_steps == 6'd32;

    wire [32:0] md_sum   = {1'b0, md_high} + (md_low[0] ? {1'b0, md_operand} : 33'd0);
    wire [32:0] md_trial = {md_high, md_low[31]} - {1'b0, md_operand};

    always @(posedge clk) begin
        if (state != S_MULDIV) begin
            md_high    <= 32'd0;
            md_low     <= a_negative ? -rs1_value : rs1_value;
            md_operand <= b_negative ? -rs2_value : rs2_value;
            md_steps   <= 6'd0;
            if (!dividing)
                md_negate <= a_negative ^ b_negative;
            else if (funct3[1])
                md_negate <= a_negative;
            else
                md_negate <= (a_negative ^ b_negative) && rs2_value != 32'd0;
        end else if (!md_done) begin
            md_steps <= md_steps + 6'd1;
            if (dividing) begin
                md_high <= md_trial[32] ? {md_high[30:0], md_low[31]} : md_trial[31:0];
                md_low  <= {md_low[30:0], !md_trial[32]};
            end else begin
                md_high <= md_sum[32:1];
                md_low  <= {md_sum[0], md_low[31:1]};
            end
        end
    end

    wire [63:0] md_signed = md_negate ? -{md_high, md_low} : {md_high, md_low};

    reg [31:0] md_result;
    always @* begin
        casez (funct3)
            3'b000,
            3'b10?:  md_result = md_signed[31:0];
            3'b11?:  md_result = md_negate ? -md_high : md_high;
            default: md_result = md_signed[63:32];
        endcase
    end

    // ------------------------------------------------------------------
    // Control and status registers

    wire timer_pending    = irq_timer && enable_timer;
    wire external_pending = irq_external && enable_external;
    wire wake             = timer_pending || external_pending;

    reg [31:0] csr_value;
    always @* begin
        csr_exists = 1'b1;
        csr_value  = 32'd0;
        case (funct12)
            CSR_MSTATUS: begin
                csr_value[3]     = status_mie;
                csr_value[7]     = status_mpie;
                csr_value[12:11] = 2'b11;
            end
            CSR_MIE: begin
                csr_value[7]  = enable_timer;
                csr_value[11] = enable_external;
            end
            CSR_MIP: begin
                csr_value[7]  = irq_timer;
                csr_value[11] = irq_external;
            end
            CSR_MTVEC:    csr_value  = {mtvec, 2'b00};
            CSR_MSCRATCH: csr_value  = mscratch;
            CSR_MEPC:     csr_value  = {mepc, 2'b00};
            CSR_MCAUSE:   csr_value  = {mcause[4], 27'b0, mcause[3:0]};
            CSR_CYCLE:    csr_value  = ENABLE_COUNTER ? cycles : 32'd0;
            CSR_INSTRET:  csr_value  = ENABLE_COUNTER ? retired : 32'd0;
            CSR_MHARTID:  csr_value  = HART_ID;
            default:      csr_exists = 1'b0;
        endcase
    end

    wire [31:0] csr_operand = funct3[2] ? {27'b0, instr[19:15]} : rs1_value;
    wire [31:0] csr_next    = !funct3[1] ? csr_operand :
                              funct3[0]  ? csr_value & ~csr_operand :
                                           csr_value | csr_operand;

    always @(posedge clk) begin
        if (!resetn) begin
            status_mie      <= 1'b0;
            status_mpie     <= 1'b0;
            enable_timer    <= 1'b0;
            enable_external <= 1'b0;
            mtvec           <= RESET_PC[31:2];
            mcause          <= 5'd0;
        end else if (state == S_TRAP) begin
            status_mpie <= status_mie;
            status_mie  <= 1'b0;
            mepc        <= pc[31:2];
            mcause      <= cause;
        end else if (state == S_EXECUTE) begin
            if (is_mret) begin
                status_mie  <= status_mpie;
                status_mpie <= 1'b1;
            end else if (is_csr) begin
                case (funct12)
                    CSR_MSTATUS:  {status_mpie, status_mie} <= {csr_next[7], csr_next[3]};
                    CSR_MIE:      {enable_external, enable_timer} <= {csr_next[11], csr_next[7]};
                    CSR_MTVEC:    mtvec    <= csr_next[31:2];
                    CSR_MSCRATCH: mscratch <= csr_next;
                    CSR_MEPC:     mepc     <= csr_next[31:2];
                    CSR_MCAUSE:   mcause   <= {csr_next[31], csr_next[3:0]};
                    default: ;
                endcase
            end
        end
    end

    always @(posedge clk) begin
        if (!resetn) begin
            cycles  <= 32'd0;
            retired <= 32'd0;
        end else begin
            cycles <= cycles + 32'd1;
            if (state == S_RETIRE) retired <= retired + 32'd1;
        end
    end

    // ------------------------------------------------------------------
    // Register file

    always @(posedge clk) begin
        if (state == S_RETIRE && writes_rd)
            regs[rd] <= result;
        if (state == S_DECODE) begin
            rs1_value <= rs1 != 4'd0 ? regs[rs1] : 32'd0;
            rs2_value <= rs2 != 4'd0 ? regs[rs2] : 32'd0;
        end
    end

    // ------------------------------------------------------------------
    // Sequencer

    task trap(input [4:0] why);
        begin
            cause <= why;
            state <= S_TRAP;
        end
    endtask

    always @(posedge clk) begin
        trace_valid <= 1'b0;
        trace_pc    <= 32'bx;

        if (!resetn) begin
            state     <= S_ISSUE;
            pc        <= RESET_PC;
            mem_valid <= 1'b0;
        end else begin
            case (state)
                S_ISSUE: begin
                    if (status_mie && wake) begin
                        trap(external_pending ? 5'h1b : 5'h17);
                    end else begin
                        address   <= pc;
                        mem_valid <= 1'b1;
                        mem_instr <= 1'b1;
                        mem_wstrb <= 4'b0000;
                        state     <= S_FETCH;
                    end
                end

                S_FETCH: if (mem_ready) begin
                    mem_valid <= 1'b0;
                    instr     <= mem_rdata;
                    if (mem_error) trap(5'd1);
                    else           state <= S_DECODE;
                end

                S_DECODE: begin
                    if (!legal)         trap(5'd2);
                    else if (is_ebreak) trap(5'd3);
                    else if (is_ecall)  trap(5'd11);
                    else                state <= S_EXECUTE;
                end

                S_EXECUTE: begin
                    next_pc <= sequential;
                    state   <= S_RETIRE;

                    case (opcode)
                        OP_LUI:          result <= imm;
                        OP_AUIPC:        result <= relative;
                        OP_JAL, OP_JALR: result <= sequential;
                        OP_SYSTEM:       result <= csr_value;
                        default:         result <= alu_out;
                    endcase

                    if (jumps) begin
                        next_pc <= target;
                        if (CATCH_MISALIGN && target[1]) trap(5'd0);
                    end else if (is_load || is_store) begin
                        if (CATCH_MISALIGN && misaligned) begin
                            trap(is_store ? 5'd6 : 5'd4);
                        end else begin
                            address   <= total;
                            mem_valid <= 1'b1;
                            mem_instr <= 1'b0;
                            mem_wdata <= store_data;
                            mem_wstrb <= strobes & {4{is_store}};
                            state     <= S_MEMORY;
                        end
                    end else if (is_muldiv) begin
                        state <= S_MULDIV;
                    end else if (is_mret) begin
                        next_pc <= {mepc, 2'b00};
                    end else if (is_wfi) begin
                        state <= S_SLEEP;
                    end
                end

                S_MEMORY: if (mem_ready) begin
                    mem_valid <= 1'b0;
                    result    <= load_data;
                    if (mem_error) trap(is_store ? 5'd7 : 5'd5);
                    else           state <= S_RETIRE;
                end

                S_MULDIV: if (md_done) begin
                    result <= md_result;
                    state  <= S_RETIRE;
                end

                S_RETIRE: begin
                    pc    <= next_pc;
                    state <= S_ISSUE;
                    if (ENABLE_TRACE) begin
                        trace_valid <= 1'b1;
                        trace_pc    <= pc;
                    end
                end

                S_TRAP: begin
                    pc    <= {mtvec, 2'b00};
                    state <= S_ISSUE;
                end

                S_SLEEP: if (wake) state <= S_RETIRE;

                default: state <= S_ISSUE;
            endcase
        end
    end

    // synopsys translate_off
    always @(posedge clk)
        if (state == S_TRAP) $display("%m: trap %0d at %h", cause, pc);
    // synopsys translate_on
endmodule
