// Buttons that move through a rowset and change it. Load them with:
//    set procedure to :dbfdesk:buttons.cc additive
// Each works on its own rowset property, or else on its bar's, or else on the form's.

class RowButton(parentObj, name) of Pushbutton(parentObj, name) custom
   this.rowset = null
   this.onClick = {; this.press()}

   function press
      if empty(this.rows())
         msgbox("This form has no rowset for the button to work on.", "No rows")
      else
         this.act(this.rows())
      endif

   function rows
      if not empty(this.rowset)
         return this.rowset
      endif
      return iif(type("this.parent.rowset") == "O", this.parent.rowset, form.rowset)
endclass

class FirstButton(parentObj, name) of RowButton(parentObj, name) custom
   this.text = "&First"
   this.statusMessage = "Go to the first row"

   function act(oRows)
      oRows.first()
endclass

class PreviousButton(parentObj, name) of RowButton(parentObj, name) custom
   this.text = "&Previous"
   this.statusMessage = "Go to the row before"

   function act(oRows)
      if oRows.state == 3
         oRows.last()
      elseif not oRows.atFirst()
         oRows.next(-1)
      endif
endclass

class NextButton(parentObj, name) of RowButton(parentObj, name) custom
   this.text = "Ne&xt"
   this.statusMessage = "Go to the next row"

   function act(oRows)
      if oRows.state == 3
         oRows.last()
      elseif not oRows.atLast()
         oRows.next()
      endif
endclass

class LastButton(parentObj, name) of RowButton(parentObj, name) custom
   this.text = "&Last"
   this.statusMessage = "Go to the last row"

   function act(oRows)
      oRows.last()
endclass

class NewButton(parentObj, name) of RowButton(parentObj, name) custom
   this.text = "&New"
   this.statusMessage = "Add a row"

   function act(oRows)
      if oRows.beginAppend()
         focusOnRow(form, oRows)
      endif
endclass

class EditButton(parentObj, name) of RowButton(parentObj, name) custom
   this.text = "&Edit"
   this.statusMessage = "Change this row"

   function act(oRows)
      if not oRows.endOfSet and oRows.beginEdit()
         focusOnRow(form, oRows)
      endif
endclass

class SaveButton(parentObj, name) of RowButton(parentObj, name) custom
   this.text = "&Save"
   this.statusMessage = "Save this row"

   function act(oRows)
      oRows.save()
endclass

class AbandonButton(parentObj, name) of RowButton(parentObj, name) custom
   this.text = "&Abandon"
   this.statusMessage = "Drop the changes to this row"

   function act(oRows)
      oRows.abandon()
endclass

class DeleteButton(parentObj, name) of RowButton(parentObj, name) custom
   this.text = "&Delete"
   this.statusMessage = "Delete this row"

   // 292 is Yes and No, with the cursor on No.
   function act(oRows)
      if not oRows.endOfSet and msgbox("It is marked as deleted.", "Delete this row?", 292) == 6
         if oRows.delete() and oRows.endOfSet
            oRows.last()
         endif
      endif
endclass

// The first press empties the form, so that the user can type what to look for. The second goes to that row.
class LocateButton(parentObj, name) of RowButton(parentObj, name) custom
   this.text = "L&ocate"
   this.statusMessage = "Press this, type what to look for, and press it again"

   function act(oRows)
      local nBefore
      nBefore = oRows.bookmark()
      if oRows.state # 5
         oRows.beginLocate()
         focusOnRow(form, oRows)
      elseif not oRows.applyLocate()
         oRows.goto(nBefore)
         msgbox("No row has those values.", "Not found")
      endif
endclass

// The second press keeps only the rows with the typed values. With nothing typed, all rows come back.
class FilterButton(parentObj, name) of RowButton(parentObj, name) custom
   this.text = "F&ilter"
   this.statusMessage = "Press this, type the values to keep, and press it again"

   function act(oRows)
      if oRows.state # 4
         oRows.beginFilter()
         focusOnRow(form, oRows)
      elseif not oRows.applyFilter()
         // The program's own filter, if it has one, comes back into force.
         oRows.filter = oRows.filter
         msgbox("No row has those values, so they are not used as a filter.", "Not found")
      endif
endclass

class CloseButton(parentObj, name) of Pushbutton(parentObj, name) custom
   this.text = "&Close"
   this.statusMessage = "Save, and close this form"
   this.onClick = {; form.close()}
endclass

// Buttons side by side, on one line.
class ButtonBar(parentObj, name) of Container(parentObj, name) custom
   this.rowset = null
   this.height = 1
   this.width = 0
   this.metric = 0

   function addButton(oButton)
      oButton.left = this.width
      this.width += oButton.width + 1
endclass

class NavigationBar(parentObj, name) of ButtonBar(parentObj, name) custom
   this.addButton(new FirstButton(this, "firstButton"))
   this.addButton(new PreviousButton(this, "previousButton"))
   this.addButton(new NextButton(this, "nextButton"))
   this.addButton(new LastButton(this, "lastButton"))
endclass

class EditBar(parentObj, name) of ButtonBar(parentObj, name) custom
   this.addButton(new NewButton(this, "newButton"))
   this.addButton(new EditButton(this, "editButton"))
   this.addButton(new SaveButton(this, "saveButton"))
   this.addButton(new AbandonButton(this, "abandonButton"))
   this.addButton(new DeleteButton(this, "deleteButton"))
endclass

// Goes to the form's first control that can change a field of the rowset.
function focusOnRow(oForm, oRows)
   local n, aAll, oOne
   aAll = oForm.elements
   for n = 1 to aAll.size
      oOne = aAll[n]
      if type("oOne.dataLink.parent.parent") == "O" and oOne.dataLink.parent.parent == oRows and oOne.setFocus()
         return
      endif
   next
