// The application's own controls.

class MoneyField(parentObj) of ENTRYFIELD(parentObj) custom
   with (this)
      picture = "999,999.99"
      valid = {|| this.value >= 0}
      validErrorMsg = "An amount cannot be less than zero."
   endwith
endclass

class OrderGrid(parentObj) of GRID(parentObj) custom
   this.allowEditing = false

   function addColumn(cField, cHeading)
      local oColumn
      oColumn = new GRIDCOLUMN(this)
      oColumn.dataLink = this.dataLink.fields[cField]
      oColumn.headingControl.value = cHeading
      this.columns[cField] = oColumn
endclass
