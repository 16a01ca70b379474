// Order entry for the demo's tables. Copy this folder's files beside them, and run: dbfdesk do start
local app
app = new OrderEntry()
app.open()

class OrderEntry
   do setup

   function open
      _app.frameWin.text := "Order entry"
      _app.frameWin.app = this
      this.menu = new MainMenu(_app.frameWin, "root")

   function close
      close forms
      this.menu.release()
endclass
