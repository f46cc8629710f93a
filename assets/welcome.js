// The button that brings Brazil, popdash/dashboard/welcome.py.
window.dash_clientside = {
  ...window.dash_clientside,
  welcome: {
    // Make these changes to the link, and stop polling: the page that is drawn next starts its own.
    follow(changes) {
      if (!Object.keys(changes ?? {}).length) return window.dash_clientside.no_update;
      const params = new URLSearchParams(location.search);
      const same = Object.entries(changes).every(([name, value]) => params.get(name) === value);
      if (same) window.popdash.refresh();
      else window.popdash.navigate(changes);
      return true;
    },
  },
};
