/** Decides claims about a module. One must hold in every copy of its text, for every set of parameters in use. */
import type { RtlModule } from "../../formats/rtl/rtlil";
import type { Cancellation } from "../../runtime/cancellation";
import type { Edge } from "../logic";
import { Copies } from "./copies";
import { Model, type View } from "./model";
import { Provenance } from "./provenance";
import { neverTrue } from "./prover";
import type { Written } from "./written";

/** For each copy of the text, what would refute the claim if it could be true. */
export type Claim = (model: Model) => Edge[];

export class Judge {
  readonly provenance: Provenance;
  readonly copies: Copies[];
  private readonly models = new Map<View, Model[]>();

  constructor(
    readonly written: Written,
    variants: readonly RtlModule[],
    private readonly cancellation: Cancellation,
  ) {
    this.provenance = new Provenance(written);
    this.copies = variants.map((variant) => new Copies(written, variant));
  }

  /** The items whose claims are both true and the designer's doing. */
  upheld<Item>(items: readonly Item[], claimOf: (item: Item) => Claim, view: View = "general"): Item[] {
    return this.proved(this.proved(items, claimOf, view), claimOf, "exact");
  }

  holds(claim: Claim): boolean {
    return this.upheld([claim], (each) => each).length > 0;
  }

  proved<Item>(items: readonly Item[], claimOf: (item: Item) => Claim, view: View): Item[] {
    const occurs = new Set<Item>();
    let left = items;
    for (const model of items.length > 0 ? this.modelsOf(view) : []) {
      this.cancellation.check();
      const refuted = left.map((item) => {
        const edges = claimOf(item)(model);
        if (edges.length > 0) occurs.add(item);
        return edges;
      });
      const never = neverTrue(model.logic, refuted.flat(), this.cancellation);
      let next = 0;
      left = left.filter((_, at) => never.slice(next, (next += refuted[at].length)).every(Boolean));
    }
    return left.filter((item) => occurs.has(item));
  }

  private modelsOf(view: View): Model[] {
    if (!this.models.has(view))
      this.models.set(
        view,
        this.copies.map((each) => new Model(each, this.written, this.provenance, view)),
      );
    return this.models.get(view)!;
  }
}
