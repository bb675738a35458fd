/** Asks a thread of its own for navigation, since parsing a large netlist would hold up every other answer. */
import { LSPErrorCodes, ResponseError, type CancellationToken } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { isVhdlPath } from "../jobs/ghdl-sources";
import { Thread } from "../runtime/thread";
import type { Entry } from "./analyses";
import type { Snapshot } from "./design-outline";
import { isNetlist, pathOf } from "./documents";
import type { NavigationRequest, Queries } from "./navigation-worker";
import type { Outline } from "./outline";

type Arguments<Query> = Query extends (outline: Outline, ...args: infer Args) => unknown ? Args : never;

export class Navigator {
  private readonly thread = new Thread("navigation.js");
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly documents: () => TextDocument[],
    private readonly entries: ReadonlyMap<string, Entry>,
  ) {}

  /** Answers for the texts as they are now. Null if the document is no open netlist. */
  async ask<Query extends keyof Queries>(
    uri: string,
    token: CancellationToken,
    query: Query,
    ...args: Arguments<Queries[Query]>
  ): Promise<ReturnType<Queries[Query]> | null> {
    const isOpen = this.documents().some((document) => document.uri === uri && isNetlist(document));
    if (!isOpen || isVhdlPath(uri)) return null;
    const request: NavigationRequest = { snapshot: this.snapshot(uri), query, args };
    const answer = this.queue.then(() => this.call(request, token));
    this.queue = answer.catch(() => undefined);
    return (await answer) as ReturnType<Queries[Query]>;
  }

  private async call(request: NavigationRequest, token: CancellationToken): Promise<unknown> {
    // An editor asks for symbols after each edit, and takes back the requests that the next edit overtakes.
    if (token.isCancellationRequested) throw new ResponseError(LSPErrorCodes.RequestCancelled, "Cancelled.");
    try {
      return await this.thread.call(request);
    } catch (error) {
      throw new ResponseError(LSPErrorCodes.RequestFailed, (error as Error).message);
    }
  }

  private snapshot(uri: string): Snapshot {
    const own = pathOf(uri);
    const designs = [...this.entries.values()].filter(({ designFiles }) => designFiles.includes(own));
    const paths = new Set(designs.flatMap(({ designFiles }) => designFiles));
    return {
      uri,
      others: [...paths].filter((path) => path !== own),
      open: this.documents().map((document) => ({
        uri: document.uri,
        text: document.uri === uri || paths.has(pathOf(document.uri)) ? document.getText() : undefined,
      })),
      known: {
        macros: new Map(designs.flatMap(({ known }) => [...(known?.macros ?? [])])),
        cells: new Map(designs.flatMap(({ known }) => [...(known?.cells ?? [])])),
      },
    };
  }
}
