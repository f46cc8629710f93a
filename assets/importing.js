// The import card. The file and the answers about it live here, so that the server keeps nothing.
(() => {
  const { createElement: h, useEffect, useId, useState, useSyncExternalStore } = React;
  const { navigate, useEvents } = popdash;
  const listeners = new Set();
  let version = 0;
  const ABOUT_THE_TARGET = ["into", "dataset"];
  const state = { file: null, answers: {}, turn: 0, busy: false, notice: null, send: () => {} };

  function update(changes) {
    Object.assign(state, changes);
    version += 1;
    listeners.forEach((listener) => listener());
  }

  function subscribe(listener) {
    listeners.add(listener);
    return () => listeners.delete(listener);
  }

  function useImport() {
    // This also sees a change made between a component's first drawing and its subscription.
    useSyncExternalStore(subscribe, () => version);
    return state;
  }

  function ask(action, answers = state.answers) {
    const file = action === "preview" || action === "store" ? state.file : {};
    update({ turn: state.turn + 1, busy: true });
    state.send({ action, answers, turn: state.turn, ...file });
  }

  function answer(changes) {
    // The user's word is for the figures on screen, and any other answer may change them.
    update({ answers: { ...state.answers, accept: "", ...changes } });
    ask("preview");
  }

  function ImportZone(props) {
    const { file, busy, notice } = useImport();
    const [over, setOver] = useState(false);
    state.send = (request) => props.setProps({ request });

    // Drawing the page again, as for another language, empties the preview.
    const resume = () => state.file && setTimeout(() => state.file && ask("preview"));
    useEffect(() => {
      update({ busy: false });
      resume();
    }, []);
    useEvents(["popdash-shown"], resume);

    const refuse = (text) => {
      update({ file: null, notice: { text, kind: "error" } });
      ask("cancel");
    };
    const take = (chosen) => {
      if (!chosen) return;
      if (chosen.size > props.limit) return refuse(props.tooLarge);
      const reader = new FileReader();
      reader.onerror = () => refuse(props.unreadable);
      reader.onload = () => {
        const answers = Object.fromEntries(ABOUT_THE_TARGET.map((name) => [name, state.file && state.answers[name]]));
        update({ file: { name: chosen.name, content: reader.result.split(",")[1] ?? "" }, answers, notice: null });
        ask("preview");
      };
      update({ busy: true });
      reader.readAsDataURL(chosen);
    };
    const dragging = (inside) => (event) => {
      event.preventDefault();
      setOver(inside);
      if (event.type === "drop") take(event.dataTransfer.files[0]);
    };
    const onChange = (event) => {
      take(event.target.files[0]);
      event.target.value = "";
    };
    const events = { onDragOver: dragging(true), onDragLeave: dragging(false), onDrop: dragging(false) };
    return h("div", { className: busy ? "import-zone keep-on-screen" : "import-zone", "data-busy": busy },
      h("label", { className: over ? "drop over" : "drop", ...events },
        h("input", { type: "file", onChange }),
        h("strong", null, file ? file.name : props.label),
        h("small", { role: "status" }, busy ? props.working : file ? props.label : props.hint)),
      notice && h("div", { className: `notice ${notice.kind}`, role: "alert" }, h("span", null, notice.text),
        notice.link && h("a", { className: "button", href: notice.link.href }, notice.link.label)));
  }

  function ImportField({ option, label, value, options, placeholder, toggle }) {
    const id = useId();
    const { answers } = useImport();
    const current = answers[option] || (option in answers && !ABOUT_THE_TARGET.includes(option) ? "" : value);
    const [draft, setDraft] = useState(null);
    const common = { id, name: `import-${option}` };
    const send = (text) => answer({ [option]: text });
    if (toggle) {
      const box = { ...common, type: "checkbox", checked: !!current, onChange: (e) => send(e.target.checked ? "1" : "") };
      return h("label", { className: "check" }, h("input", box), h("span", null, label));
    }
    const commit = () => {
      if (draft !== null && draft !== current) send(draft);
      setDraft(null);
    };
    const control = options
      ? h("select", { ...common, value: current, onChange: (e) => send(e.target.value) },
        options.map(([key, text]) => h("option", { key, value: key }, text)))
      : h("input", {
        ...common, type: "text", placeholder, value: draft ?? current, maxLength: 200,
        onChange: (e) => setDraft(e.target.value), onBlur: commit, onKeyDown: (e) => e.key === "Enter" && commit(),
      });
    return h("div", { className: "field" }, h("label", { htmlFor: id }, label), control);
  }

  function ImportButton({ label, action, answers, primary }) {
    const { busy } = useImport();
    const onClick = () => {
      if (action === "preview") return answer(answers);
      if (action === "cancel") update({ file: null, answers: {} });
      ask(action, action === "undo" ? answers : state.answers);
    };
    // While a request is out, the preview on screen is not what would be stored.
    const disabled = busy && action !== "cancel";
    return h("button", { type: "button", className: primary ? "button primary" : "button", name: `import-${action}`, disabled, onClick }, label);
  }

  function ImportReply({ turn }) {
    useEffect(() => void (turn === state.turn && update({ busy: false })), [turn]);
    return null;
  }

  function ImportDone({ text, data, moved, link }) {
    useEffect(() => {
      update({ file: null, answers: {}, notice: { text, link, kind: "success" } });
      navigate(moved || !data ? { data, state: null, area: null } : { data });
    }, []);
    return null;
  }

  Object.assign(popdash, { ImportZone, ImportField, ImportButton, ImportReply, ImportDone });
})();
