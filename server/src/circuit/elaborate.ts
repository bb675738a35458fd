/** Flattens a module and all that it instantiates into one circuit. A port is the same net on both sides. */
import type { Cell } from "../formats/cells/cell";
import { LIMITS } from "../formats/limits";
import type { Expression, Instance, Module } from "../formats/netlist";
import { ProblemError, type Problem } from "../formats/problem";
import { quote } from "../formats/wording";
import { BlackBoxes } from "./black-boxes";
import { CircuitBuilder, TooLarge } from "./builder";
import { CellModel, exposeNotifiers } from "./cell-models";
import { chooseCell, instantiateCell } from "./cells";
import type { Circuit, NetPath } from "./circuit";
import { evaluate, type Constant } from "./constants";
import { settleDrivers } from "./drivers";
import { Gate } from "./gate";
import { ModuleScope } from "./module-scope";
import { directedPorts, match, type DirectedPort } from "./ports";
import { isNets, StatementBuilder } from "./statements";
import { Stubs } from "./stubs";
import { keepSupplyDrivers } from "./supplies";
import { connectToTester } from "./tester";
import { finishCircuit, type TestAccessOptions } from "./test-access";
import { TriStateBuses } from "./tristate";

export interface Elaboration {
  /** Absent when the design is too large. */
  circuit?: Circuit;
  problems: Problem[];
}

export interface ElaborationOptions extends TestAccessOptions {
  /** Record where each net is mentioned, for an editor. */
  mentions?: boolean;
  /** The library cells of a name. Libraries share names, so there may be several. */
  cells?: (name: string) => Cell[];
}

export function elaborate(
  top: Module,
  modules: ReadonlyMap<string, Module>,
  options: ElaborationOptions = {},
): Elaboration {
  try {
    return new Elaborator(modules, options).run(top);
  } catch (error) {
    if (error instanceof TooLarge) return { problems: [error.problem] };
    throw error;
  }
}

/** To a module without parameters, the macro can only have been a delay. */
function unknownParameters({ parameters }: Module, { undefinedMacro }: Instance): string | undefined {
  return undefinedMacro && parameters.some(({ local }) => !local)
    ? `may be given parameters by ${undefinedMacro}`
    : undefined;
}

class Elaborator {
  private readonly builder: CircuitBuilder;
  private readonly buses: TriStateBuses;
  private readonly problems: Problem[] = [];
  private readonly ports = new Map<Module, DirectedPort[]>();
  private readonly blackBoxes: BlackBoxes;
  private readonly stubs: Stubs;
  /** The modules that are being flattened, outermost first. */
  private readonly open: Module[] = [];

  constructor(
    private readonly modules: ReadonlyMap<string, Module>,
    private readonly options: ElaborationOptions,
  ) {
    this.builder = new CircuitBuilder(options.mentions);
    this.buses = new TriStateBuses(this.builder);
    this.blackBoxes = new BlackBoxes(this.builder);
    this.stubs = new Stubs(modules);
  }

  run(top: Module): Elaboration {
    const { builder, problems } = this;
    builder.scopes.push({ path: "", module: top.name.name, parent: -1 });
    const scope = this.declare(top, [], "", new Map());
    if (top.language === "verilog") this.portsOf(top);
    const lack = top.language === "verilog" ? this.stubs.why(top) : undefined;
    if (lack) problems.push(this.blackBoxes.addTop(scope, lack));
    else this.flatten(scope);
    connectToTester(builder, scope, this.buses);
    for (const problem of this.blackBoxes.problems()) problems.push(problem);
    keepSupplyDrivers(builder);
    settleDrivers(builder, problems);
    return { circuit: finishCircuit(builder, this.options, top.name, problems), problems };
  }

  private attempt<Item>(items: readonly Item[], step: (item: Item) => void): void {
    for (const item of items) {
      try {
        step(item);
      } catch (error) {
        if (!(error instanceof ProblemError)) throw error;
        this.problems.push(error.problem);
      }
    }
  }

  private portsOf(module: Module): DirectedPort[] {
    if (!this.ports.has(module)) this.ports.set(module, directedPorts(module, this.problems));
    return this.ports.get(module)!;
  }

  private declare(
    module: Module,
    path: NetPath,
    prefix: string,
    overrides: ReadonlyMap<string, Constant>,
  ): ModuleScope {
    const scope = new ModuleScope(this.builder, module, path, prefix);
    this.attempt([overrides], (values) => scope.setParameters(values));
    this.attempt(module.declarations, (declaration) => scope.declare(declaration));
    return scope;
  }

  private flatten(scope: ModuleScope): void {
    const statements = new StatementBuilder(this.builder, scope, this.buses);
    let unnamed = 0;
    const { builder } = this;
    const { recordMentions } = builder;
    builder.recordMentions = !!this.options.mentions && !scope.module.isLowered;
    this.open.push(scope.module);
    this.attempt(scope.module.statements, (statement) => {
      if (statement.kind !== "instance") statements.add(statement);
      else
        this.instantiate(
          statement,
          statement.label?.name ?? `${statement.module.name}$${++unnamed}`,
          statements,
        );
    });
    this.open.pop();
    if (builder.insideCell) exposeNotifiers(builder, scope);
    builder.recordMentions = !!this.options.mentions;
    if (builder.recordMentions) scope.mentionDeclarations();
    builder.recordMentions = recordMentions;
  }

  /** The design's own module comes first, unless it says nothing that we can use. */
  private instantiate(instance: Instance, label: string, outer: StatementBuilder): void {
    const module = this.modules.get(instance.module.name);
    const lack = module && (this.stubs.why(module) ?? unknownParameters(module, instance));
    const path = outer.scope.prefix + label;
    if (module && !module.unreadable && !module.cell && !lack)
      return this.instantiateModule(module, instance, label, outer);
    const candidates = module?.cell ? [module.cell] : (this.options.cells?.(instance.module.name) ?? []);
    const cell = chooseCell(candidates, instance);
    if (typeof cell === "object")
      return instantiateCell(this.builder, cell, instance, path, outer, module?.cell !== undefined);
    this.blackBoxes.add(
      instance,
      path,
      outer.lowering,
      module?.unreadable ? undefined : (cell ?? lack ?? "is not defined"),
    );
  }

  private instantiateModule(
    module: Module,
    instance: Instance,
    label: string,
    outer: StatementBuilder,
  ): void {
    const { builder } = this;
    const fail = (message: string) => new ProblemError("invalid-netlist", instance.module, message);
    if (this.open.includes(module)) throw fail(`${quote(module.name.name)} instantiates itself.`);
    if (this.open.length >= LIMITS.hierarchyDepth)
      throw fail(`Modules nest more than ${LIMITS.hierarchyDepth} deep.`);

    const settable = module.parameters.filter(({ local }) => !local);
    const overrides = new Map(
      match(instance, instance.parameters, settable, "parameter").map(([{ name }, value]) => [
        name.name,
        evaluate(value, outer.scope),
      ]),
    );
    const connections = match(instance, instance.connections, this.portsOf(module), "port");
    const indexes = instance.array ? outer.scope.indexes(instance.array).map((index) => [index]) : [[]];
    const paths = indexes.map(
      (index) => outer.scope.prefix + label + index.map((each) => `[${each}]`).join(""),
    );
    const scopes = paths.map((path, at) =>
      this.declare(module, [...outer.scope.path, label, ...indexes[at]], `${path}.`, overrides),
    );
    if (module.isCell && !builder.insideCell && !instance.array) {
      const model = new CellModel(builder, scopes[0], paths[0], this.portsOf(module));
      return model.instantiate(connections, outer, () => this.flatten(scopes[0]));
    }
    for (const [port, value] of connections) this.connect(port, value, outer, scopes);

    const parent = builder.scope;
    scopes.forEach((scope, index) => {
      if (builder.scopes.length >= LIMITS.flatSize) throw new TooLarge(instance);
      builder.scope = builder.scopes.push({ path: paths[index], module: module.name.name, parent }) - 1;
      this.flatten(scope);
    });
    builder.scope = parent;
  }

  /** Connects one port of an instance, or of each in an array of instances. */
  private connect(
    { net, name, direction }: DirectedPort,
    value: Expression,
    outer: StatementBuilder,
    scopes: ModuleScope[],
  ): void {
    if (!net) return;
    const { builder } = this;
    const inside = scopes.map((scope) => scope.bits(net));
    const width = inside[0].length;
    const isSpread = scopes.length > 1 && outer.lowering.width(value) > width;
    const total = isSpread ? width * scopes.length : width;
    const isRead = direction === "input" || (direction === "inout" && !isNets(value));
    const outside = isRead
      ? outer.lowering.read(value, total, scopes[0].prefix + (name?.name ?? "port"))
      : outer.scope.signals(value);
    const sign = net.kind === "name" && scopes[0].wire(net).signed ? outside.slice(total - 1, total) : [];
    for (const extra of direction === "output" ? outside.slice(total) : [])
      builder.gate(sign.length > 0 ? Gate.Buf : Gate.Zero, extra, sign);

    scopes.forEach((scope, index) => {
      inside[index].forEach((bit, position) => {
        const signal = outside.at(isSpread ? index * width + position : position);
        if (!signal) return;
        if (name) builder.mention(name, signal.net);
        if (scope.bind(bit, signal.net)) return;
        // A net that stands in two ports joins the nets outside them.
        const bound = scope.signal(bit.wire, bit.position, bit);
        if (bound.net !== signal.net)
          builder.aliases.push(builder.gate(Gate.Buf, isRead ? bound : signal, [isRead ? signal : bound]));
      });
    });
  }
}
