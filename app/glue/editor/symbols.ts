// Shows ASCII spellings as their mathematical signs. The text is not changed, and shows as typed under the cursor.

import type { Extension, Range } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";

class Sign extends WidgetType {
  constructor(private readonly sign: string) {
    super();
  }

  override eq(other: Sign): boolean {
    return other.sign === this.sign;
  }

  override ignoreEvent(): boolean {
    return false;
  }

  toDOM(): HTMLElement {
    return Object.assign(document.createElement("span"), { textContent: this.sign });
  }
}

export function showSymbols(symbols: [string, string][]): Extension {
  if (symbols.length === 0) return [];
  const signs = new Map(symbols);
  const spellings = [...signs.keys()].sort((a, b) => b.length - a.length).map((text) => text.replace(/[^\w]/gu, "\\$&"));
  // Comments, labels and longer words match first, and so stay as they are.
  const token = new RegExp(String.raw`//.*|/\*[^]*?\*/|@\S+|\w+|${spellings.join("|")}`, "g");
  return EditorView.decorations.compute(["doc", "selection"], (state): DecorationSet => {
    const { head } = state.selection.main;
    const shown: Range<Decoration>[] = [];
    for (const { 0: text, index: from } of state.doc.toString().matchAll(token)) {
      const [sign, to] = [signs.get(text), from + text.length];
      if (sign !== undefined && sign !== text && (head < from || head > to)) {
        shown.push(Decoration.replace({ widget: new Sign(sign) }).range(from, to));
      }
    }
    return Decoration.set(shown);
  });
}
