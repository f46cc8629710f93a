"""An office's network: the authorities that it trusts, its proxy, and what to change when they are in the way."""

import os
import re
import ssl
import subprocess
import sys
from urllib.request import getproxies, proxy_bypass

from popdash.i18n import Message, msg
from popdash.sources.download.failures import Unavailable

_LEGACY_SERVER_CONNECT = 0x4  # ssl.OP_LEGACY_SERVER_CONNECT from Python 3.12
_SCRIPT = re.compile(r"(?i)(\.pac|/wpad\.dat)(\?.*)?$")
_WINDOWS_SETTINGS = r"Software\Microsoft\Windows\CurrentVersion\Internet Settings"


def tls_context(*, legacy: bool = False) -> ssl.SSLContext:
    """Verify as the system does, which knows an office's proxy. Mozilla's authorities are trusted too."""
    import certifi
    import truststore

    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.load_verify_locations(certifi.where())
    # The verifiers of Windows and macOS do not read this variable themselves.
    if own := os.environ.get("SSL_CERT_FILE"):
        try:
            context.load_verify_locations(own)
        except OSError:
            problem = msg("SSL_CERT_FILE is {path}, which is not a file of PEM certificates.", path=own)
            raise Unavailable(problem) from None
    if legacy:
        context.options |= _LEGACY_SERVER_CONNECT
    return context


def proxy_for(scheme: str, host: str) -> str | None:
    """The fixed proxy through which a request goes. It may hold a password, so it is never shown."""
    proxies = getproxies()
    return None if proxy_bypass(host) else proxies.get(scheme) or proxies.get("all")


def names_a_script(proxy: str | None) -> bool:
    return bool(_SCRIPT.search(proxy or ""))


def system_uses_a_script() -> bool:
    """Whether browsers here find their proxy by a PAC script."""
    if "auto" in getproxies():  # the variable auto_proxy
        return True
    if sys.platform == "win32":
        import winreg

        try:
            with winreg.OpenKey(winreg.HKEY_CURRENT_USER, _WINDOWS_SETTINGS) as key:
                return bool(winreg.QueryValueEx(key, "AutoConfigURL")[0])
        except OSError:
            return False
    if sys.platform == "darwin":
        return bool(re.search(r"ProxyAuto(Config|Discovery)Enable : 1", _output("scutil", "--proxy")))
    return "auto" in _output("gsettings", "get", "org.gnome.system.proxy", "mode")


def _output(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, timeout=2, check=False).stdout
    except (OSError, subprocess.TimeoutExpired):
        return ""


def script_advice() -> Message:
    return msg(
        "This computer's proxy is set by a script (PAC), which popdash cannot run. Ask your IT staff for the "
        "proxy's address, and set HTTPS_PROXY to http://HOST:PORT."
    )


def login_advice() -> Message:
    return msg(
        "Your proxy asks for a login (HTTP 407). Set HTTPS_PROXY to http://USER:PASSWORD@HOST:PORT. If it "
        "takes only Windows logins (NTLM), set HTTPS_PROXY to a local relay such as Px or Cntlm."
    )


def unreachable(host: str) -> Message:
    """Why no connection could be made, as far as this computer's settings tell."""
    proxy = proxy_for("https", host)
    if names_a_script(proxy) or (not proxy and system_uses_a_script()):
        return msg("{host} cannot be reached. {advice}", host=host, advice=script_advice())
    return msg("{host} cannot be reached. Check the connection and the proxy.", host=host)
