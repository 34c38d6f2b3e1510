# Prints a page to a PDF in WebKitGTK, whose WebDriver cannot: python3 print-webkit.py <url> <file>
import sys

import gi

gi.require_version('Gtk', '3.0')
gi.require_version('WebKit2', '4.1')
from gi.repository import Gtk, WebKit2

url, file = sys.argv[1:]


def on_print(view, operation):
    settings = Gtk.PrintSettings()
    settings.set_printer('Print to File')
    settings.set(Gtk.PRINT_SETTINGS_OUTPUT_URI, 'file://' + file)
    operation.set_print_settings(settings)
    operation.connect('finished', Gtk.main_quit)
    operation.print_()
    return True


view = WebKit2.WebView()
view.connect('print', on_print)
window = Gtk.Window(default_width=1000, default_height=700, child=view)
window.show_all()
view.load_uri(url)
Gtk.main()
