// Native form controls, each tied to one parameter of the URL.
(() => {
  const { createElement: h, useEffect, useId, useMemo, useState } = React;
  const { navigate, useEvents, fold } = popdash;
  const LONG_LIST = 10;
  const MATCHES_SHOWN = 12;

  // Shows the user's choice at once, and the server's as soon as its page is on screen.
  // A script that draws a control itself can take the choice, with `onChoose`, in place of the URL.
  function useValue({ param, value, options = [], onChoose }) {
    const [draft, setDraft] = useState(null);
    useEvents(["popdash-shown"], () => setDraft((old) => (old?.sent ? null : old)));
    const edit = (text) => setDraft({ text, sent: false });
    const send = (text) => {
      if (onChoose) return onChoose(text);
      setDraft({ text, sent: true });
      navigate({ ...options.find((option) => option.value === text)?.also, [param]: text });
    };
    return [draft ? draft.text : value, send, edit, draft && !draft.sent];
  }

  const hint = (text, id) => text && h("small", { id: id && `${id}-hint` }, text);

  function Field({ id, props, children }) {
    const label = h("label", { htmlFor: id }, props.label);
    return h("div", { className: "field", "data-param": props.param }, label, children, hint(props.hint, id));
  }

  const described = (id, props) => ({ id, name: props.param, "aria-describedby": props.hint ? `${id}-hint` : undefined });

  function grouped(options) {
    const groups = new Map();
    options.forEach((option) => groups.set(option.group, [...(groups.get(option.group) ?? []), option]));
    return [...groups];
  }

  function Select(props) {
    const id = useId();
    const [value, send] = useValue(props);
    const item = ({ value, label, disabled }) =>
      h("option", { key: value, value, disabled: !!disabled }, disabled ? `${label} (${disabled})` : label);
    const items = grouped(props.options).map(([label, options]) =>
      label ? h("optgroup", { key: label, label }, options.map(item)) : options.map(item));
    return h(Field, { id, props }, h("select", { ...described(id, props), value, onChange: (e) => send(e.target.value) }, items));
  }

  function Segments(props) {
    const name = useId();
    const [value, send] = useValue(props);
    const item = (option) => {
      const input = { type: "radio", name, value: option.value, checked: option.value === value, disabled: !!option.disabled };
      return h("label", { key: option.value, title: option.disabled ?? option.hint },
        h("input", { ...input, onChange: () => send(option.value) }), h("span", null, option.label));
    };
    return h("fieldset", { className: "field", "data-param": props.param },
      h("legend", null, props.label), h("div", { className: "segments" }, props.options.map(item)), hint(props.hint));
  }

  function Checks(props) {
    const [value, send] = useValue(props);
    const chosen = value ? value.split(",") : [];
    const toggle = (one) => {
      const next = props.options.map((o) => o.value).filter((v) => chosen.includes(v) !== (v === one));
      if (next.length) send(next.join(","));
    };
    const item = (option) => {
      const checked = chosen.includes(option.value);
      const input = { type: "checkbox", name: props.param, value: option.value, checked, disabled: !!option.disabled && !checked };
      return h("label", { key: option.value, className: "check", title: option.hint },
        h("input", { ...input, style: { accentColor: option.colour }, onChange: () => toggle(option.value) }),
        h("span", null, option.label, hint(option.disabled)));
    };
    const group = ([title, options]) => h(Group, {
      key: title ?? "", title, items: options.map(item), long: props.options.length > LONG_LIST,
      picked: options.map((option) => chosen.includes(option.value)),
    });
    return h("fieldset", { className: "field", "data-param": props.param },
      h("legend", null, props.label), grouped(props.options).map(group), hint(props.hint));
  }

  // In a long list, a closed group shows only what is picked in it.
  function Group({ title, items, picked, long }) {
    const [open, setOpen] = useState(false);
    if (!title) return items;
    const folds = long && items.length > 1;
    const count = h("span", null, `${picked.filter(Boolean).length}/${items.length}`);
    const heading = folds
      ? h("button", { type: "button", className: "group", "aria-expanded": open, onClick: () => setOpen(!open) }, title, count)
      : h("div", { className: "group" }, title);
    return h("div", null, heading, items.filter((_, i) => open || !folds || picked[i]));
  }

  function Switch(props) {
    const [value, send] = useValue(props);
    const input = { type: "checkbox", name: props.param, checked: value === "1", disabled: props.disabled };
    return h("label", { className: "check field", "data-param": props.param },
      h("input", { ...input, onChange: (e) => send(e.target.checked ? "1" : "0") }),
      h("span", null, props.label, hint(props.hint)));
  }

  function TextBox(props) {
    const id = useId();
    const [value, send, edit, unsent] = useValue(props);
    const apply = () => unsent && send(value.trim());
    return h(Field, { id, props }, h("input", {
      ...described(id, props), type: "text", value, placeholder: props.placeholder, maxLength: 500,
      inputMode: props.numeric ? "decimal" : "text", autoComplete: "off",
      onChange: (e) => edit(e.target.value), onBlur: apply, onKeyDown: (e) => e.key === "Enter" && apply(),
    }));
  }

  function Slider(props) {
    const id = useId();
    const [value, send, edit, unsent] = useValue(props);
    useEffect(() => {
      const timer = unsent && setTimeout(() => send(value), 200);
      return () => clearTimeout(timer);
    }, [value, unsent]);
    const input = { type: "range", min: props.low, max: props.high, step: props.step, value };
    return h(Field, { id, props }, h("div", { className: "slider" },
      h("input", { ...described(id, props), ...input, onChange: (e) => edit(e.target.value) }),
      h("output", { htmlFor: id }, Number(value).toLocaleString(document.documentElement.lang, { useGrouping: false }))));
  }

  function Search(props) {
    const id = useId();
    const [value, send] = useValue(props);
    const [typed, setTyped] = useState(null);
    const [active, setActive] = useState(0);
    const names = useMemo(() => props.options.map((option) => fold(option.label)), [props.options]);
    const wanted = fold(typed);
    const rank = (i) => (names[i].startsWith(wanted) ? names[i].length : 1000);
    const matches = !wanted ? [] : [...names.keys()]
      .filter((i) => wanted.split(" ").every((word) => names[i].includes(word)) || props.options[i].value === wanted)
      .sort((a, b) => rank(a) - rank(b)).slice(0, MATCHES_SHOWN).map((i) => props.options[i]);
    const pick = (option) => {
      setTyped(null);
      send(option.value);
    };
    const onKeyDown = (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step && matches.length) setActive((active + step + matches.length) % matches.length);
      else if (event.key === "Enter" && matches[active]) pick(matches[active]);
      else if (event.key === "Escape") setTyped(null);
      else return;
      event.preventDefault();
    };
    const item = (option, i) => h("li", {
      key: option.value, id: `${id}-${i}`, role: "option", "aria-selected": i === active,
      onMouseDown: (event) => (event.preventDefault(), pick(option)),
    }, option.label);
    const nothing = h("li", { role: "option", "aria-disabled": true }, props.nothing);
    return h(Field, { id, props }, h("div", { className: "search" },
      h("input", {
        ...described(id, props), type: "text", role: "combobox", autoComplete: "off", placeholder: props.placeholder,
        "aria-expanded": !!wanted, "aria-controls": `${id}-list`, "aria-activedescendant": matches[active] && `${id}-${active}`,
        value: typed ?? props.options.find((option) => option.value === value)?.label ?? "",
        onChange: (e) => (setTyped(e.target.value), setActive(0)), onKeyDown,
        onFocus: (e) => e.target.select(), onBlur: () => setTyped(null),
      }),
      h("ul", { id: `${id}-list`, role: "listbox", "aria-label": props.label, hidden: !wanted },
        matches.length ? matches.map(item) : nothing)));
  }

  const Action = ({ label, changes, primary }) =>
    h("button", { type: "button", className: primary ? "button primary" : "button", onClick: () => navigate(changes) }, label);

  // React may reuse an instance for another parameter when the page changes: the key gives it a fresh state.
  const keyed = (Control) => (props) => h(Control, { ...props, key: props.param });
  for (const [name, Control] of Object.entries({ Select, Segments, Checks, Switch, TextBox, Slider, Search })) {
    popdash[name] = keyed(Control);
  }
  popdash.Action = Action;
})();
