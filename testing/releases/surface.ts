/** Everything by which a program can reach a checkout of Cyclade, as a list of names. */

import type { Rule, Signature } from "../../matrix/operations/signature.ts";

function membersOf(value: unknown): string[] {
  if (typeof value === "object" && value !== null) return Object.keys(value);
  const { prototype } = value as { prototype?: object };
  if (typeof value !== "function" || !prototype) return [];
  const names = Object.getOwnPropertyNames(value).filter((name) => !(name in Function));
  for (
    let type = prototype;
    type && type !== Object.prototype;
    type = Object.getPrototypeOf(type)
  ) {
    names.push(...Object.getOwnPropertyNames(type).map((name) => `prototype.${name}`));
  }
  return names;
}

/** The types too, which only the source shows. */
async function declaredIn(module: URL): Promise<string[]> {
  const code = await Deno.readTextFile(module), names: string[] = [];
  for (const [, list] of code.matchAll(/^export (?:type )?\{([^}]*)\}/gm)) {
    names.push(...list.match(/\w+(?=\s*(,|$))/g) ?? []);
  }
  for (const [, name] of code.matchAll(/^export (?:interface|type) (\w+)/gm)) names.push(name);
  for (const [, from] of code.matchAll(/^export (?:type )?\* from "(.+)"/gm)) {
    names.push(...await declaredIn(new URL(from, module)));
  }
  return names;
}

async function* exportsOf(root: URL): AsyncGenerator<string> {
  const { exports } = JSON.parse(await Deno.readTextFile(new URL("deno.json", root)));
  for (const [entry, path] of Object.entries<string>(exports)) {
    yield `entry ${entry} at ${path}`;
    // Importing the command would run it.
    if (entry === "./cli") continue;
    const module = new URL(path, root);
    for (const name of await declaredIn(module)) yield `export ${entry} ${name}`;
    for (const [name, value] of Object.entries(await import(module.href))) {
      yield `export ${entry} ${name}`;
      if (Array.isArray(value)) continue;
      for (const member of membersOf(value)) yield `export ${entry} ${name}.${member}`;
    }
  }
}

/** What a call says when it refuses. */
function refusalOf(call: () => unknown): string {
  try {
    call();
  } catch (error) {
    return (error as Error).message;
  }
  return "";
}

function* rulesOf(owner: string, rules: Readonly<Record<string, Rule>>): Generator<string> {
  for (const [name, rule] of Object.entries(rules)) {
    yield `option ${owner} ${name}`;
    const choices = /one of (.*), not/.exec(refusalOf(() => rule(null, name)))?.[1];
    for (const choice of choices?.split(", ") ?? []) yield `option ${owner} ${name}: ${choice}`;
  }
}

function* argumentsOf(owner: string, signature: Signature): Generator<string> {
  const { operands, parameters = {}, options, matrixOptions = [] } = signature;
  yield `call ${owner}(${[...operands, ...Object.keys(parameters)].join(", ")})`;
  yield* rulesOf(owner, { ...parameters, ...options });
  for (const name of matrixOptions) yield `option ${owner} ${name}`;
}

async function* optionsOf(root: URL): AsyncGenerator<string> {
  const { signatures } = await import(new URL("matrix/operations/linear_algebra.ts", root).href);
  for (const [name, signature] of Object.entries<Signature>(signatures)) {
    yield* argumentsOf(name, signature);
    for (const [method, own] of Object.entries(signature.methods ?? {})) {
      yield* argumentsOf(`${name}.${method}`, own);
    }
  }
  const checks = await import(new URL("distributed/driver/options.ts", root).href),
    odd = { "?": 1 };
  const calls = {
    "Grid.start": () => checks.checkGridOptions(odd),
    "generate": () => checks.describeGenerated(1, 1, odd),
  };
  for (const [owner, call] of Object.entries(calls)) {
    for (const name of /It takes (.*)\./.exec(refusalOf(call))![1].split(", ")) {
      yield `option ${owner} ${name}`;
    }
  }
}

async function* commandsOf(root: URL): AsyncGenerator<string> {
  const { COMMANDS }: typeof import("../../cli/commands.ts") = await import(
    new URL("cli/commands.ts", root).href
  );
  const frame: typeof import("../../cli/frame/arguments.ts") = await import(
    new URL("cli/frame/arguments.ts", root).href
  );
  for (const [name, [, load]] of Object.entries(COMMANDS)) {
    yield `command ${name}`;
    for (const [flag, option] of Object.entries(frame.optionsOf((await load()).command))) {
      yield `flag ${name} --${flag}${frame.valueName(option) ? " VALUE" : ""}`;
      if (option.short) yield `flag ${name} -${option.short}`;
      for (const choice of option.choices ?? []) yield `flag ${name} --${flag}=${choice}`;
    }
  }
}

/** The exports and their members, the arguments and options of calls, the commands and their flags. */
export async function surfaceOf(root: URL): Promise<string[]> {
  const parts = [exportsOf, optionsOf, commandsOf].map((list) => Array.fromAsync(list(root)));
  return [...new Set((await Promise.all(parts)).flat())].sort();
}
