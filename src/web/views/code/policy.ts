import { EditorView } from "@codemirror/view";
import { StyleModule } from "style-mod";

/**
 * CodeMirror writes its rules into a `<style>` element, which the page's policy forbids. In a shadow root it
 * uses a constructed sheet instead, and the document can adopt that.
 */
export function adoptEditorStyles(): void {
  const { mount } = StyleModule;
  const shadow = document.createElement("div").attachShadow({ mode: "open" });
  StyleModule.mount = (_, modules) => {
    mount(shadow, modules);
    const missing = shadow.adoptedStyleSheets.filter((sheet) => !document.adoptedStyleSheets.includes(sheet));
    document.adoptedStyleSheets.push(...missing);
  };
}

/** Left to type over a marked text, Chrome carries the mark's colours on in a style attribute. That is forbidden too. */
export const plainOvertyping = EditorView.domEventHandlers({
  beforeinput(event, view) {
    const selection = getSelection();
    const range = selection?.rangeCount ? selection.getRangeAt(0) : undefined;
    if (event.inputType !== "insertText" || event.data === null || !range || range.collapsed) return false;
    const from = view.posAtDOM(range.startContainer, range.startOffset);
    const to = view.posAtDOM(range.endContainer, range.endOffset);
    const insert = view.state.toText(event.data);
    view.dispatch({
      changes: { from, to, insert },
      selection: { anchor: from + insert.length },
      scrollIntoView: true,
      userEvent: "input.type",
    });
    return true;
  },
});
