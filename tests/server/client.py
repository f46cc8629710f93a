"""A visitor without a browser: the requests that a page makes, for the server's tests and benchmarks."""

import httpx

PATIENCE = 120  # seconds


class Client:
    def __init__(self, address, connections=0, **settings):
        """`address` includes any prefix. With no `connections` kept open, any worker may get any request."""
        limits = httpx.Limits(max_keepalive_connections=connections, keepalive_expiry=PATIENCE)
        self.http = httpx.Client(
            base_url=address, timeout=PATIENCE, trust_env=False, limits=limits, **settings
        )
        self.callbacks = self.http.get("/_dash-dependencies").raise_for_status().json()

    def request_for(self, trigger, values):
        """What the browser sends when `trigger` ("id.property") changes. Values that are not given are None."""

        def name(cell):
            return f"{cell['id']}.{cell['property']}"

        callback = next(
            c for c in self.callbacks if trigger in map(name, c["inputs"]) and not c["clientside_function"]
        )
        outputs = [
            dict(zip(("id", "property"), output.rsplit(".", 1), strict=True))
            for output in callback["output"].strip(".").split("...")
        ]
        return {
            "output": callback["output"],
            "outputs": outputs if callback["output"].startswith("..") else outputs[0],
            "changedPropIds": [trigger],
            **{
                part: [{**cell, "value": values.get(name(cell))} for cell in callback[part]]
                for part in ("inputs", "state")
            },
        }

    def call(self, trigger, values):
        response = self.http.post("/_dash-update-component", json=self.request_for(trigger, values))
        return {} if response.status_code == 204 else response.raise_for_status().json()["response"]

    def top(self, link):
        """The part of a page that is drawn first."""
        path, mark, query = link.partition("?")
        path = self.http.base_url.path.rstrip("/") + path
        return self.call(
            "address.turn", {"address.turn": 1, "address.path": path, "address.query": mark + query}
        )

    def rest(self, top):
        wanted = top.get("wanted", {}).get("data")
        return self.call("wanted.data", {"wanted.data": wanted}) if wanted else {}

    def page(self, link):
        """A whole page's results, as the tree of its components."""
        top = self.top(link)
        return [top["content"], self.rest(top)]


def values_at(tree, key):
    """Every value under this key, at any depth."""
    if isinstance(tree, dict):
        if key in tree:
            yield tree[key]
        tree = list(tree.values())
    if isinstance(tree, list):
        for branch in tree:
            if isinstance(branch, dict | list):
                yield from values_at(branch, key)


def shows_an_error(tree):
    return "notice error" in values_at(tree, "className")
