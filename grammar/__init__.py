"""The Lark grammar and syntax colouring for editors. Private."""
