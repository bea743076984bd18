/** The page's state, and its talk with the server. */

import { contains, type SimpleRegion } from "../../../matrix/operations/region.ts";
import type { Complex } from "../../../matrix/types.ts";
import {
  type Action,
  type Block,
  blocksIn,
  knownValuesOf,
  leavesOf,
  type Split,
  type State,
} from "../state.ts";
import { browser, byId } from "./dom.ts";
import type { Scene } from "./drawing.ts";
import { chosenKind, formRegion, showForm } from "./form.ts";
import { showBlocks, showProposal, showSelection } from "./panels.ts";
import { type Owner, Plane } from "./plane.ts";

/** Asks the server, and throws what it objects. */
export async function ask<T>(path: string, body?: object): Promise<T> {
  const request = body && { method: "POST", body: JSON.stringify(body) };
  const response = await fetch(path, request).catch(() => undefined);
  if (!response || response.status === 403) {
    throw new Error("cyclade explore has ended. Start it again, and open the address it prints.");
  }
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

/** The explorer. */
export class App implements Owner {
  private readonly plane: Plane;
  private selectedId: number;
  private draft: SimpleRegion | undefined;
  private busy = false;

  /** Shows `state`, and waits for any work that was begun before the page was loaded. */
  constructor(private state: State) {
    this.selectedId = state.proposal?.block ?? leavesOf(state.root)[0].id;
    this.plane = new Plane(this);
    browser().document.title = `${state.name} · Cyclade`;
    byId("name").textContent = state.name;
    byId("setting").textContent = state.setting;
    byId("finish").title = ["Ends the command", ...state.outputs].join(", writes ");
    if (state.outputs.length > 0) byId("finish").textContent = "Save and finish";
    this.listen();
    this.fit(
      knownValuesOf(state.root).length === state.root.size ? "spectrum" : "disks",
      state.root,
    );
    this.work("Working", Promise.resolve());
  }

  scene(): Scene {
    const [axes, disks, values] = ["axes", "disks", "values"].map((id) =>
      byId(`show-${id}`).checked
    );
    const { root, proposal } = this.state;
    const draft = this.draft ?? (proposal?.block === this.selectedId ? proposal.region : undefined);
    return { root, selected: this.selected, draft, show: { axes, disks, values } };
  }

  drawing(): SimpleRegion["kind"] | undefined {
    return this.busy ? undefined : chosenKind();
  }

  sketch(center: Complex, radius: number, done: boolean): void {
    // A passing pointer must not replace the region that waits for an answer, or one being typed.
    if (!done && radius === 0 && (this.state.proposal || byId("fields").className === "typed")) {
      return;
    }
    for (const [id, value] of Object.entries({ ...center, radius })) byId(id).value = `${value}`;
    this.draft = formRegion();
    if (done) this.split();
  }

  pick(z: Complex): void {
    const leaf = leavesOf(this.state.root).find(({ regions }) => contains(regions, z));
    if (leaf) this.select(leaf);
  }

  private get selected(): Block {
    return blocksIn(this.state.root).find(({ id }) => id === this.selectedId)!;
  }

  private listen(): void {
    const { view } = this.plane;
    const on = (type: string, handlers: Record<string, () => void>): void => {
      for (const [id, handle] of Object.entries(handlers)) {
        byId(id).addEventListener(type, (event) => {
          if (type === "submit") event.preventDefault();
          handle();
          this.plane.redraw();
        });
      }
    };
    const answer = (kind: "accept" | "refuse"): void =>
      void this.act("Updating", { kind, proposal: this.state.proposal!.id });
    on("click", {
      "zoom-in": () => view.zoom(2),
      "zoom-out": () => view.zoom(0.5),
      "fit-disks": () => this.fit("disks", this.selected),
      "fit-spectrum": () => this.fit("spectrum", this.selected),
      "accept": () => answer("accept"),
      "refuse": () => answer("refuse"),
      "solve": () => this.act("Solving", { kind: "solve", block: this.selectedId }),
      "cancel": () => ask("cancel", {}).catch((error) => this.complain(error.message)),
      "finish": () => this.finish(),
    });
    on("submit", { fields: () => this.split() });
    on("pointerleave", { plane: () => this.drawing() && this.preview(false) });
    on("input", {
      fields: () => this.preview(true),
      tools: () => (this.preview(false), this.render()),
      format: () => this.render(),
      toggles: () => {},
    });
  }

  /** Shows the region that was typed, or none. */
  private preview(typed: boolean): void {
    byId("fields").className = typed ? "typed" : "";
    this.draft = typed ? formRegion() : undefined;
  }

  private select(block: Block): void {
    if (this.busy) return;
    this.selectedId = block.id;
    this.render();
  }

  private fit(what: "disks" | "spectrum", block: Block): void {
    const disks = leavesOf(block).flatMap(({ outline, preview, values = preview }) => {
      if (!outline) return [];
      if (what === "disks") return outline.disks;
      return values?.map((z) => ({ ...z, radius: 0 })) ??
        [{ ...outline.spread, radius: 1.2 * outline.spread.radius }];
    });
    if (disks.length > 0) this.plane.view.fit(disks);
  }

  private split(): void {
    const region = formRegion(), method = byId("method").value as Split["method"];
    if (!region) return this.complain("A region needs finite numbers, and a radius above 0.");
    this.draft = region;
    this.act("Splitting", { kind: "split", block: this.selectedId, region, method });
  }

  private async act(label: string, action: Action): Promise<void> {
    if (this.busy) return;
    await this.work(label, ask("action", action));
    if (action.kind !== "accept" || !this.selected.split) return;
    byId("select").checked = true;
    this.select(this.selected.parts[0]);
  }

  /** Shows the progress of `request` and of whatever else the grid is doing, and then the state. */
  private async work(label: string, request: Promise<unknown>): Promise<void> {
    this.busy = true;
    this.complain("");
    byId("doing").textContent = label;
    byId("progress").value = "0";
    this.render();
    let answered = false;
    const answer = request.catch((error) => this.complain(error.message)).then(() =>
      answered = true
    );
    try {
      for (let idle = false; !idle;) {
        const pause = new Promise((resolve) => setTimeout(resolve, 150));
        await (answered ? undefined : Promise.race([answer, pause]));
        const late = answered, { progress } = await ask<{ progress?: number }>("progress");
        idle = late && progress === undefined;
        byId("progress").value = `${progress ?? 1}`;
        if (late && !idle) await pause;
      }
      this.state = await ask<State>("state");
    } catch (error) {
      this.complain((error as Error).message);
    }
    this.busy = false;
    this.preview(false);
    this.render();
  }

  private async finish(): Promise<void> {
    try {
      await ask("action", { kind: "finish" });
    } catch (error) {
      return this.complain((error as Error).message);
    }
    this.busy = true;
    this.render();
    const { outputs } = this.state;
    byId("working").hidden = true;
    byId("finished").hidden = false;
    byId("finished").textContent = `Finished. ${
      outputs.length > 0 ? `Wrote ${outputs.join(" and ")}.` : ""
    } You can close this page.`;
  }

  private complain(message: string): void {
    byId("message").textContent = message;
    byId("message").hidden = message === "";
  }

  private render(): void {
    const { selected, busy, state: { root, proposal } } = this;
    const select = (block: Block): void => this.select(block);
    if (selected.split) byId("select").checked = true;
    byId("tools").disabled = busy || selected.parts.length > 0 || selected.size === 1;
    for (const id of ["fields-set", "solve", "finish"]) byId(id).disabled = busy;
    byId("working").hidden = !busy;
    byId("proposal").hidden = busy || proposal?.block !== selected.id;
    if (proposal?.block === selected.id) showProposal(proposal, selected);
    for (const name of ["t", "q"]) {
      byId(`save-${name}`).href = `${name}.${byId("format").value}`;
      byId(`save-${name}`).className = busy ? "button off" : "button";
    }
    showForm();
    showBlocks(root, selected, select);
    showSelection(selected);
    this.plane.redraw();
  }
}
