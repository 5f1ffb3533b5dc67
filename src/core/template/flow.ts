import { byText } from "../../base/text.js";
import { asIndex, EACH, isBuiltIn, isComputed, isIndex, pathOf, type Use } from "./uses.js";

/** The steps to a value from an input, the input's name first. */
export type Route = readonly string[];

/** Every value that an expression may have, as far as can be told without the caller's. */
export type Flow = readonly Source[];

type Source = Place | Literal | Made;

/** A part of an input. */
interface Place {
  kind: "place";
  route: Route;
  /** A test or a default on the way here makes do without the input, or without this part of it. */
  optional?: boolean;
  mayLack?: boolean;
  /** So much of the route is certain to be read. The rest is read of some items, or of one input among several. */
  certain?: number;
}

interface Literal {
  kind: "literal";
  value: string | number | null;
}

/** What a tag or filter makes. A `text` also stands for numbers, and for the pieces of a text. */
export interface Made {
  kind: "text" | "list" | "group";
  id: string;
  /** What a text is made from, a group's name, or the value that a slice is of. */
  from: Flow;
  items: Flow;
  /** The filters and the literal text that went into a text. */
  words: readonly string[];
}

/** A part of an input that the text fails on unless it is of some kind: `base64 in mail.body`. */
export interface Demand {
  name: string;
  text: string;
}

/** Far beyond real templates. They bound the work on one that feeds a value back into itself. */
const MOST = { sources: 500, freeSources: 8, steps: 24, visits: 300_000 };

export const placeAt = (route: Route): Flow => [{ kind: "place", route }];
export const literal = (value: Literal["value"]): Flow => [{ kind: "literal", value }];

export function routesIn(flow: Flow): Route[] {
  return flow.flatMap((source) => (source.kind === "place" ? [source.route] : []));
}

export function fingerprint(flow: Flow): string {
  return flow.map(keyOf).sort().join();
}

function keyOf(source: Source): string {
  if (source.kind === "literal") return JSON.stringify(source.value);
  if (source.kind !== "place") return `#${source.id}`;
  return JSON.stringify([source.route, !source.optional, !source.mayLack, source.certain]);
}

function withPlaces(flow: Flow, change: (place: Place) => Partial<Place>): Flow {
  return flow.map((source) => (source.kind === "place" ? { ...source, ...change(source) } : source));
}

const certainUpTo = (place: Place, length: number): Partial<Place> => ({
  certain: Math.min(place.certain ?? length, length),
});

/** The items of a list, of which only some are taken. */
export function someOf(items: Flow): Flow {
  return withPlaces(items, (place) =>
    certainUpTo(place, place.route.lastIndexOf(EACH) + 1 || place.route.length),
  );
}

/** A value that the template does without. */
export function dispensable(flow: Flow): Flow {
  return withPlaces(flow, ({ route }) => ({ optional: true, mayLack: route.length > 1 }));
}

/** A value at a place where conditions have tested these routes. */
export function guarded(flow: Flow, tested: readonly Route[]): Flow {
  if (tested.length === 0) return flow;
  return withPlaces(flow, ({ route, optional, mayLack }) => {
    const guards = tested.filter(([name]) => name === route[0]);
    const isTested = route.length > 1 && guards.some((guard) => guard.length > 1 && overlaps(guard, route));
    return { optional: optional === true || guards.length > 0, mayLack: mayLack === true || isTested };
  });
}

function overlaps(a: Route, b: Route): boolean {
  return a.every((step, at) => at >= b.length || asIndex(step) === asIndex(b[at] ?? ""));
}

/** Takes steps into values, and notes which parts of the inputs they come to. */
export class Tracer {
  uses: Use[] = [];
  readonly demands: Demand[] = [];
  /** A limit was reached, so `uses` may lack something. */
  isLost = false;
  private visits = 0;

  /** The values of all of these flows. */
  union(flows: readonly Flow[]): Flow {
    const sources = [...new Map(flows.flat().map((source) => [keyOf(source), source])).values()];
    if (sources.length <= MOST.freeSources) return sources;
    this.visits += sources.length;
    const most = this.visits > MOST.visits ? MOST.freeSources : MOST.sources;
    if (sources.length > most) this.isLost = true;
    return sources.slice(0, most);
  }

  /** The value of one of these flows, but there is no telling which. */
  either(flows: readonly Flow[]): Flow {
    const sources = this.union(flows);
    const origins = new Set(sources.map((one) => (one.kind === "place" ? pathOf(one.route) : keyOf(one))));
    if (origins.size < 2) return sources;
    return this.union([withPlaces(sources, (place) => certainUpTo(place, place.route.length))]);
  }

  /** The value is written or computed with. A test does without it. */
  use(flow: Flow, tested: readonly Route[], isTest: boolean, seen = new Set<Made>()): void {
    for (const source of guarded(flow, tested)) {
      if (source.kind === "place") this.record(source, isTest);
      else if (source.kind !== "literal" && source.kind !== "text" && this.enters(source, seen)) {
        const isSlice = source.kind === "list" && source.from.length > 0;
        this.use(isSlice ? source.from : [...source.from, ...source.items], tested, isTest, seen);
      }
    }
  }

  /** The text fails unless the value is as `wanted`, which all that went into it has a say in. A size is always small. */
  demand(flow: Flow, wanted: string): void {
    for (const route of routesIn(this.ancestry(flow, ({ words }) => !words.includes("size")))) {
      const [name = "", ...steps] = route;
      if (steps.at(-1) !== "size") this.demands.push({ name, text: `${wanted} in ${pathOf(route)}` });
    }
  }

  /** The value is gone through item by item, which needs the list but nothing in it. */
  itemsOf(flow: Flow, tested: readonly Route[], isTest: boolean): Flow {
    const places = flow.filter((source) => source.kind === "place");
    const items = this.step(flow, EACH);
    this.use(this.step(places, EACH), tested, isTest);
    this.use(items, tested, true);
    return items;
  }

  step(flow: Flow, step: string): Flow {
    return this.union(flow.map((source) => this.stepInto(source, step)));
  }

  /** `value[key]`. Where the key is computed, the step names all that went into it. */
  lookUp(flow: Flow, key: Flow, stepsOf: (key: string | number) => string[] | undefined): Flow {
    const ways = key.map((source) =>
      source.kind === "literal" && source.value !== null ? stepsOf(source.value) : undefined,
    );
    if (ways.length === 0 || ways.includes(undefined)) return this.step(flow, this.computedStep(key));
    const follow = (from: Flow, steps: string[] = []): Flow =>
      steps.reduce((at, step) => this.step(at, step), from);
    if (ways.length === 1) return follow(flow, ways[0]);
    const start = withPlaces(flow, (place) => certainUpTo(place, place.route.length));
    return this.union(ways.map((steps) => follow(start, steps)));
  }

  computedStep(key: Flow): string {
    const words = this.ancestry(key).flatMap((source) => {
      if (source.kind === "literal") return JSON.stringify(source.value);
      return source.kind === "place" ? pathOf(source.route) : source.words;
    });
    return `[?${[...new Set(words)].sort(byText).join(" ")}]`;
  }

  private stepInto(source: Source, step: string): Flow {
    if (source.kind === "literal") return [source];
    if (source.kind === "place") {
      if (source.route.length < MOST.steps) return [{ ...source, route: [...source.route, step] }];
      this.isLost = true;
      return [source];
    }
    if (source.kind === "list") {
      if (step === EACH) return source.items;
      if (isIndex(asIndex(step)) || isComputed(step)) return someOf(source.items);
    }
    if (source.kind === "group") {
      const items: Made = { ...source, kind: "list", id: `${source.id}.items`, from: [] };
      if (step === "name") return source.from;
      if (step === "items") return [items];
      if (!step.startsWith("[") && !isBuiltIn(step)) return this.strayField(source, step);
      return [...source.from, items];
    }
    return this.strayField(source, step);
  }

  /** A step into what has no fields. It gives nothing, so to ask for a name there differs from all else. */
  private strayField(source: Made, step: string): Flow {
    if (!step.startsWith("[") && !isBuiltIn(step)) {
      for (const [name = "", ...steps] of routesIn(this.ancestry([source]))) {
        this.uses.push({
          name,
          steps: [...steps, "[?]", step],
          optional: true,
          mayLack: true,
          isGuess: true,
        });
      }
    }
    const id = source.id.endsWith(`.${step}`) ? source.id : `${source.id}.${step}`;
    return [{ kind: "text", id, from: [source], items: [], words: step === EACH ? [] : [step] }];
  }

  /** These sources, and all that they were made from. */
  private ancestry(flow: Flow, isFollowed = (_: Made) => true): Source[] {
    const found = [...flow];
    const seen = new Set<Made>();
    for (const source of found) {
      if ("id" in source && isFollowed(source) && this.enters(source, seen))
        found.push(...source.from, ...source.items);
    }
    return found;
  }

  private enters(source: Made, seen: Set<Made>): boolean {
    if (seen.has(source)) return false;
    seen.add(source);
    this.visits += 1 + source.from.length + source.items.length;
    if (this.visits > MOST.visits) this.isLost = true;
    return this.visits <= MOST.visits;
  }

  private record({ route, certain = route.length, ...place }: Place, isTest: boolean): void {
    const [name = "", ...steps] = route;
    const optional = isTest || place.optional === true;
    this.uses.push({
      name,
      steps: steps.slice(0, certain - 1),
      optional,
      mayLack: isTest || place.mayLack === true,
    });
    if (certain < route.length) this.uses.push({ name, steps, optional, mayLack: true, isGuess: true });
  }
}
