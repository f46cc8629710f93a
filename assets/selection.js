// The page's selected areas: one set, held in the URL, that every map, chart and table follows.
// popdash/dashboard/pages/compare/selection.py describes the parameter, and reads it on the server.
(() => {
  const PARAM = "pick";
  const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
  const listeners = new Set();
  // `roster` is null on a page that offers no selection. `places` are positions in it.
  let state = { roster: null, pick: null, places: new Set(), codes: new Set(), finding: null };

  const pickIn = (query) => new URLSearchParams(query).get(PARAM);

  function encode(roster, places) {
    const digits = new Uint8Array(Math.ceil(roster.codes.length / 6));
    for (const place of places) digits[Math.floor(place / 6)] |= 32 >> place % 6;
    return `${roster.name}:${Array.from(digits, (digit) => DIGITS[digit]).join("")}`;
  }

  function decode(roster, pick) {
    if (!roster || !pick) return [];
    const colon = pick.lastIndexOf(":");
    const [name, value] = [pick.slice(0, colon), pick.slice(colon + 1)];
    if (name === roster.name) {
      const isSet = (place) => DIGITS.indexOf(value[Math.floor(place / 6)]) & (32 >> place % 6);
      return [...roster.codes.keys()].filter((place) => isSet(place) && roster.names[place]);
    }
    const grouping = roster.groupings.find((one) => one.name === name);
    return grouping?.places[grouping.values.indexOf(value)] ?? [];
  }

  function update(changes) {
    state = { ...state, ...changes };
    listeners.forEach((listener) => listener());
  }

  function follow(roster) {
    const pick = pickIn(location.search);
    const places = decode(roster, pick);
    update({ roster, pick, places: new Set(places), codes: new Set(places.map((place) => roster.codes[place])) });
  }

  function setPick(pick) {
    history.replaceState({}, "", popdash.changed({ [PARAM]: pick }));
    follow(state.roster);
  }

  // An area with no name is on the roster, but not in this comparison.
  function setPlaces(places, add = false) {
    const wanted = [...places, ...(add ? state.places : [])].filter((place) => state.roster.names[place]);
    setPick(wanted.length ? encode(state.roster, wanted) : null);
  }

  const placesOf = (codes) => codes.map((code) => state.roster.placeOf.get(code));

  function toggle(code) {
    const [place] = placesOf([code]);
    if (state.places.has(place)) setPlaces([...state.places].filter((other) => other !== place));
    else if (state.roster.names[place]) setPlaces([place], true);
  }

  function subscribe(listener) {
    listeners.add(listener);
    return () => listeners.delete(listener);
  }

  // The server wrote the page's download links before the latest selection.
  function renewLink(event) {
    const link = state.roster && event.target.closest?.("a[download][href*='/download/']");
    if (!link) return;
    const url = new URL(link.href);
    if (state.pick) url.searchParams.set(PARAM, state.pick);
    else url.searchParams.delete(PARAM);
    link.href = url;
  }
  for (const type of ["click", "auxclick", "contextmenu"]) addEventListener(type, renewLink, true);

  popdash.useSelection = () => React.useSyncExternalStore(subscribe, () => state);
  popdash.selection = {
    pickIn, follow, setPick, setPlaces, toggle,
    setCodes: (codes, add) => setPlaces(placesOf(codes), add),
    setFinding: (finding) => update({ finding }),
  };
})();
