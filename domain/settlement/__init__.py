"""What the families of forms share: the contract, its worksheet, the statement, tax and payment."""
