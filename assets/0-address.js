// The URL is the view. This file turns changes of it into requests, and tracks which one is on screen.
// Dash loads assets in name order, and the other scripts build on this one.
(() => {
  const { useEffect, useLayoutEffect } = React;
  const NAVIGATED = "popdash-navigated";
  const SELECTED = "popdash-selected";
  let turn = 0;
  let failure = "The server did not answer. · O servidor não respondeu.";

  const setState = (state) => (document.body.dataset.state = state);

  function changed(changes) {
    const params = new URLSearchParams(location.search);
    for (const [name, value] of Object.entries(changes)) {
      if (value === null || value === "") params.delete(name);
      else params.set(name, value);
    }
    const query = params.toString().replaceAll("%2C", ",").replaceAll("%3A", ":");
    return location.pathname + (query ? `?${query}` : "");
  }

  const refresh = () => dispatchEvent(new Event(NAVIGATED));

  function navigate(changes) {
    history.pushState({}, "", changed(changes));
    refresh();
  }

  // By the time its click reaches the window, a dcc.Link has put its address in the history. dcc.Location
  // would miss some of these: it does not see `navigate` or `select`, so it compares with an old address.
  addEventListener("click", (event) => {
    if (event.defaultPrevented && event.target.closest("a[href]")?.href === location.href) refresh();
  });

  const selected = () => new URLSearchParams(location.search).get("area");

  // Selecting an area needs nothing from the server.
  function select(code) {
    if (code === selected()) return;
    history.replaceState({}, "", changed({ area: code }));
    dispatchEvent(new Event(SELECTED));
  }

  function useEvents(names, listener, dependencies = []) {
    useEffect(() => {
      names.forEach((name) => addEventListener(name, listener));
      return () => names.forEach((name) => removeEventListener(name, listener));
    }, dependencies);
  }

  function useSelected() {
    const [code, setCode] = React.useState(selected);
    useEvents([SELECTED, NAVIGATED, "popstate"], () => setCode(selected()));
    return code;
  }

  function Address({ setProps }) {
    const last = React.useRef({});
    const request = (event) => {
      const { pathname: path, search: query } = location;
      if (event?.type === "popstate" && path === last.current.path && query === last.current.query) return;
      const moved = path !== last.current.path;
      last.current = { path, query };
      setState("busy");
      setProps({ turn: ++turn, path, query, moved });
    };
    useEvents([NAVIGATED, "popstate"], request);
    useEffect(() => void setTimeout(request), []);
    return React.createElement("div", { className: "status", role: "status", id: "status" });
  }

  function Stamp(props) {
    useLayoutEffect(() => {
      if (props.turn !== turn) return;
      document.title = props.title;
      document.documentElement.lang = props.language === "pt" ? "pt-BR" : "en";
      document.getElementById("status").dataset.working = props.working;
      document.getElementById("status").textContent = "";
      failure = props.failure;
      setState(props.complete ? "ready" : "partial");
      dispatchEvent(new Event("popdash-shown"));
    }, [props.turn, props.complete]);
    return null;
  }

  // Dash's `callback_resolved` hook. Dash itself leaves the old page on screen when a request fails.
  function callbackResolved(callback, { error }) {
    if (!error || callback.clientside_function) return;
    document.getElementById("status").textContent = failure;
    setState("failed");
  }

  const fold = (text) =>
    String(text ?? "").normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ").trim();

  function showNumber(value, digits, unit = "", signed = false) {
    if (value === null || value === undefined) return "–";
    const style = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    const text = (value || 0).toLocaleString(document.documentElement.lang, style);
    return (signed && value > 0 ? "+" : "") + text + unit;
  }

  window.popdash = { Address, Stamp, callbackResolved, changed, navigate, refresh, select, useEvents, useSelected, fold, showNumber };
  window.dashAgGridFunctions = { ...window.dashAgGridFunctions, fold, showNumber };
})();
