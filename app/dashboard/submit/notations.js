// How values are typed into a field, in the same short forms as on the command line.
// A notation's `read` turns text into a value or throws what to write instead; `write` undoes it.

const DIGITS = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`;
const NUMBER = new RegExp(`^[+-]?${DIGITS}$`);
// In a sum, a name ends at a space or a sign, unless it stands between backticks.
const FACTOR = String.raw`(?:(${DIGITS})\s*\*\s*|(${DIGITS})\s+(?![\s+-]))?`;
const TERM = new RegExp(String.raw`\s*([+-]?)\s*${FACTOR}(\`[^\`]+\`|[^\s+*\`-]+)\s*`, "gy");

const unquoted = (name) => name.trim().replace(/^`(.*)`$/, "$1");
const quoted = (name, awkward) => (awkward.test(name) ? `\`${name}\`` : name);
const plainMinus = (typed) => typed.replaceAll("−", "-");
const items = (typed) => (typed.match(/(?:`[^`]*`|[^,])+/g) ?? []).filter((item) => item.trim());

export const text = { read: (typed) => typed, write: String };

// Not an input of type number, which reads 1,000 as one in some languages and a thousand in others.
export const number = {
  read(typed) {
    const plain = plainMinus(typed.trim());
    if (NUMBER.test(plain) && Number.isFinite(Number(plain))) return Number(plain);
    throw new Error("Write a number without commas, such as 5000, 0.01 or 1e6.");
  },
  write: String,
};

export const names = {
  read: (typed) => items(typed).map(unquoted),
  write: (list) => list.map((name) => quoted(name, /,/)).join(", "),
};

/** `a + 2*b` is {a: 1, b: 2}. */
export const sum = {
  read(typed) {
    const found = [...typed.matchAll(TERM)];
    const whole = found.map(([term]) => term).join("") === typed;
    if (!whole || found.slice(1).some(([, sign]) => !sign)) {
      throw new Error("Write a sum such as a + 2*b. Put a name like `x-1` between backticks.");
    }
    const terms = new Map();
    for (const [, sign, starred, spaced, written] of found) {
      const name = unquoted(written);
      terms.set(name, (terms.get(name) ?? 0) + number.read(sign + (starred ?? spaced ?? 1)));
    }
    return Object.fromEntries(terms);
  },
  write: (terms) =>
    Object.entries(terms)
      .map(([name, factor]) => {
        const size = Math.abs(factor) === 1 ? "" : `${Math.abs(factor)}*`;
        return `${factor < 0 ? "-" : "+"} ${size}${quoted(name, /^\d|[\s+*-]/)}`;
      })
      .join(" ")
      .replace(/^\+ /, ""),
};

function readVector(typed) {
  if (!typed.includes("=")) return typed.split(",").map(number.read);
  const pairs = items(typed).map((item) => {
    const [, name, value] = item.match(/^(.+)=(.+)$/);
    return [unquoted(name), number.read(value)];
  });
  const values = Object.fromEntries(pairs);
  if (Object.keys(values).length < pairs.length) throw new Error("A name is repeated.");
  return { type: "named", values };
}

/** `0, 1, 1` in order, or `a=1, b=0` by name. */
export const vector = {
  read(typed) {
    try {
      return readVector(typed);
    } catch {
      throw new Error("Write numbers such as 0, 1, 1, or each name once, as in a=1, b=0.");
    }
  },
  write: (value) =>
    Array.isArray(value)
      ? value.join(", ")
      : Object.entries(value.values)
          .map(([name, entry]) => `${quoted(name, /,/)}=${entry}`)
          .join(", "),
};

// The API takes the name "7" and the number 7 alike where either may stand.
const spelled = (value) =>
  JSON.stringify(value, (_, part) => (typeof part === "number" ? String(part) : part));

/** The text for a value, or null if no line of text would read back as that value. */
export function written(notation, value) {
  if (value == null) return "";
  try {
    const typed = notation.write(value);
    const faithful = spelled(notation.read(typed.trim())) === spelled(value);
    return faithful && !/[\r\n]/.test(typed) ? typed : null;
  } catch {
    return null;
  }
}

/** The value in an input, if any. What cannot be read marks the input, and holds the form back. */
export function readInput(notation, input) {
  input.setCustomValidity("");
  try {
    return input.value.trim() ? notation.read(input.value.trim()) : undefined;
  } catch (error) {
    input.setCustomValidity(error.message);
  }
}
