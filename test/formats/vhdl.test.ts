import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Copy } from "../../server/src/formats/vhdl/copy";
import { Dependence } from "../../server/src/formats/vhdl/dependence";
import { outlineOf } from "../../server/src/formats/vhdl/outline";
import { parseVhdl } from "../../server/src/formats/vhdl/parser";
import { probesFor } from "../../server/src/formats/vhdl/probes";
import { referencesOf } from "../../server/src/formats/vhdl/references";
import { Scope } from "../../server/src/formats/vhdl/scope";
import { allStatements } from "../../server/src/formats/vhdl/syntax";
import { formulaOf, termsOf } from "../../server/src/formats/vhdl/terms";
import { runs } from "../support/models";

const parse = (text) => parseVhdl({ path: "a.vhd", text, base: 100 });
const texts = (tokens) => tokens.map(({ text }) => text).join(" ");

describe("VHDL text", () => {
  test("tells a character from an attribute, and a comment from a string", () => {
    const { tokens } = parse(
      `T'('(') & A'Length & ''' & "--""x" & 8X"fF" & 16#F_F# & \\Odd one\\ -- gone\n/* too */ ?=`,
    );
    expect(tokens.map(({ text }) => text).filter((text) => text !== "&")).toEqual([
      "t",
      "'",
      "(",
      "'('",
      ")",
      "a",
      "'",
      "length",
      "'''",
      `"--""x"`,
      `8X"fF"`,
      "16#F_F#",
      "\\Odd one\\",
      "?=",
    ]);
  });

  test("finds the statements after every kind of declaration", () => {
    const { units } = parse(`context c is library ieee; end context;
      configuration k of e is for a for u : b use open; end for; end for; end;
      architecture a of e is
        type r is record x : bit; end record;
        type t is range 0 to 9 units fs; ps = 10 fs; end units;
        type p is protected procedure go; end protected;
        component b is port (i : bit; o : out bit); end component;
        function f (x : bit; y : bit) return bit is begin if x = y then return x; end if; return y; end;
        for all : b use entity work.b;
      begin
        g : case n generate when one: 1 => x <= y; end one; when others => signal s : bit; begin u : b; end generate;
        with s select? x <= y when "1-", z when others;
        process begin l : while true loop v := 1 when x <= y else 2; end loop l; end process;
      end;`);
    expect(units.map(({ kind, name }) => `${kind} ${name.text}`)).toEqual([
      "context c",
      "configuration e",
      "architecture e",
    ]);
    expect(
      allStatements(units[2].body)
        .map(({ kind }) => kind)
        .join(" "),
    ).toBe(
      "if-generate assignment if-generate instance case assignment assignment process loop if assignment assignment",
    );
  });

  test("splits a condition at its logical operators alone", () => {
    const { tokens } = parse("not (a or f(b and c)) and not d = e and (xor g) = '1' and not h(1).k");
    expect(termsOf(formulaOf(tokens)).map(texts)).toEqual([
      "a",
      "f ( b and c )",
      "not d = e",
      "( xor g ) = '1'",
      "h ( 1 ) . k",
    ]);
  });

  const whole = ["corpus/divider.vhd", "corpus/ring_buffer.vhd", "vhdl/operators.vhd"].map((name) =>
    readFileSync(join(import.meta.dirname, "../rtl", name), "utf8"),
  );

  test("maps each position of GHDL's copy back to its token", () => {
    const file = parse(whole[0].replaceAll("\n", "\r").replaceAll("  ", "\t"));
    const copy = new Copy(file, new Set());
    const lines = copy.text.split("\n");
    const origins = lines.flatMap((line, at) =>
      parse(line).tokens.map(({ start }) => copy.originOf(at + 1, start - 99).token),
    );
    expect(origins).toEqual(file.tokens);
  });

  test("is read whatever is cut out of it", () => {
    const cuts = fc.array(fc.tuple(fc.nat(5000), fc.nat(60)), { minLength: 1, maxLength: 6 });
    const property = fc.property(fc.constantFrom(...whole), fc.noBias(cuts), (original, all) => {
      const text = all.reduce((left, [at, length]) => left.slice(0, at) + left.slice(at + length), original);
      const file = parse(text);
      expect(new Copy(file, new Set(), probesFor(file)).text).toMatch(/\n$/);
      for (const unit of file.units) {
        referencesOf(unit, new Set());
        const scope = new Scope(file.units[0], unit, []);
        new Dependence(scope);
        for (const { start, end } of outlineOf(scope).statements) expect(end).toBeGreaterThan(start);
      }
    });
    fc.assert(property, runs(150));
  });

  test("is read however deep it nests", () => {
    const { units } = parse(`architecture a of e is begin process begin ${"if x then ".repeat(20_000)}`);
    expect(allStatements(units[0].body).length).toBeGreaterThan(100);
  });
});
